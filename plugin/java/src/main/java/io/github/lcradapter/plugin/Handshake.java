package io.github.lcradapter.plugin;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** What a go-plugin host tells its child, and what it checks of the reply. */
final class Handshake {
  private static final String CORE_VERSION = "1";
  private static final String APP_VERSION = "1";

  private Handshake() {}

  static Map<String, String> environment(Path socketFolder) {
    return Map.of(
        "LCR_ADAPTER_PLUGIN",
        "reachability",
        "PLUGIN_PROTOCOL_VERSIONS",
        APP_VERSION,
        "PLUGIN_UNIX_SOCKET_DIR",
        socketFolder.toString());
  }

  /** Reads {@code CORE|APP|unix|PATH|grpc|CERTIFICATE}. */
  static String address(String line) throws IOException {
    String[] fields = line.strip().split("\\|", -1);
    if (fields.length < 5) {
      throw new IOException(
          String.format("it is not lcr-adapter: \"%.200s\" is no go-plugin handshake", line));
    }
    require("go-plugin version", fields[0], CORE_VERSION);
    require("protocol version", fields[1], APP_VERSION);
    require("network", fields[2], "unix");
    require("protocol", fields[4], "grpc");
    if (fields.length > 5 && !fields[5].isEmpty()) {
      throw new IOException("it asks for TLS, which this host does not use with a child");
    }
    return "unix:" + fields[3];
  }

  private static void require(String what, String got, String wanted) throws IOException {
    if (!got.equals(wanted)) {
      throw new IOException(
          String.format(
              "its %s is %.40s and this host needs %s: use a binary and a jar of the same release",
              what, got, wanted));
    }
  }
}
