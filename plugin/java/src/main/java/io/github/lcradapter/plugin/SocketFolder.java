package io.github.lcradapter.plugin;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/**
 * A folder that only this user can enter, because go-plugin does not restrict the socket itself.
 */
record SocketFolder(Path path) {
  // The child removes a folder of this name, which a killed host cannot.
  private static final String PREFIX = "lcr-plugin-";
  private static final String LONGEST_SOCKET = PREFIX + "18446744073709551615/plugin4294967295";

  /** Falls back on /tmp if the handshake or a socket's address could not carry the path. */
  static SocketFolder create(Path preferred) throws IOException {
    String longest = preferred.toAbsolutePath().resolve(LONGEST_SOCKET).toString();
    boolean fits =
        longest.getBytes(StandardCharsets.UTF_8).length <= Channels.MAX_SOCKET_PATH
            && longest.chars().noneMatch(c -> c == '|' || c == '\n' || c == '\r');
    Path parent = fits ? preferred.toAbsolutePath() : Path.of("/tmp");
    try {
      return new SocketFolder(
          Files.createTempDirectory(
              parent,
              PREFIX,
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))));
    } catch (IOException e) {
      throw new IOException(
          "cannot make a folder for its socket in " + parent + ": " + e.getClass().getSimpleName(),
          e);
    }
  }

  /** The child may have done so already. */
  void remove() {
    File[] sockets = path.toFile().listFiles();
    if (sockets != null) {
      for (File socket : sockets) {
        socket.delete();
      }
    }
    path.toFile().delete();
  }
}
