package io.github.lcradapter.plugin;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A folder that only this user can enter, since go-plugin does not protect its socket. */
record SocketFolder(Path path) {
  // The child removes a folder with this prefix when it exits, since a killed host cannot.
  private static final String PREFIX = "lcr-plugin-";
  private static final String LONGEST_SOCKET = PREFIX + "18446744073709551615/plugin4294967295";

  /** Uses /tmp if the path is too long for a socket, or would break the handshake line. */
  static SocketFolder create(Path preferred) throws IOException {
    String longest = preferred.toAbsolutePath().resolve(LONGEST_SOCKET).toString();
    boolean fits =
        Address.isValidSocketPath(longest)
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

  /** Removes the folder, unless the child already has. */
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
