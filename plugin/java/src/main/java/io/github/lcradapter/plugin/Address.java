package io.github.lcradapter.plugin;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A parsed {@link Remote#address}: a Unix socket's path and no hosts, or null and some hosts. */
record Address(String socket, List<Host> hosts) {
  record Host(String authority, String name, int port) {}

  static final String UNIX = "unix:";
  // The limit on macOS. Linux allows a few bytes more.
  private static final int MAX_SOCKET_PATH = 103;
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(?:\\[([0-9A-Fa-f]*:[0-9A-Fa-f:.]+)]|([\\w.-]+)):(\\d{1,5})");

  static Address parse(String text) {
    if (!text.startsWith(UNIX)) {
      return new Address(
          null, Arrays.stream(text.split(",", -1)).map(host -> parseHost(host.strip())).toList());
    }
    String path = text.substring(UNIX.length()).replaceFirst("^//", "");
    if (!isValidSocketPath(path)) {
      throw malformed(text, "a socket's path has 1 to " + MAX_SOCKET_PATH + " bytes");
    }
    return new Address(path, List.of());
  }

  static boolean isValidSocketPath(String path) {
    return !path.isEmpty() && path.getBytes(StandardCharsets.UTF_8).length <= MAX_SOCKET_PATH;
  }

  private static Host parseHost(String text) {
    Matcher parts = HOST_AND_PORT.matcher(text);
    if (!parts.matches() || text.startsWith(UNIX)) {
      throw malformed(
          text, "want HOST:PORT, several of them with commas between, or one unix:PATH");
    }
    int port = Integer.parseInt(parts.group(3));
    if (port < 1 || port > 65_535) {
      throw malformed(text, "a port is from 1 to 65535");
    }
    try {
      new URI(null, text, null, null, null).parseServerAuthority();
    } catch (URISyntaxException e) {
      throw malformed(text, "that is no host name or IP address");
    }
    return new Host(text, parts.group(1) == null ? parts.group(2) : parts.group(1), port);
  }

  private static IllegalArgumentException malformed(String text, String why) {
    return new IllegalArgumentException("invalid sidecar address \"" + text + "\": " + why);
  }
}
