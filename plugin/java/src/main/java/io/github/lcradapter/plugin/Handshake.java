package io.github.lcradapter.plugin;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** The host's side of the go-plugin handshake. */
final class Handshake {
  private static final String CORE_VERSION = "1";
  private static final String APP_VERSION = "1";

  private Handshake() {}

  static void addVariables(Map<String, String> environment, Path socketFolder) {
    environment.put("LCR_ADAPTER_PLUGIN", "reachability");
    environment.put("PLUGIN_PROTOCOL_VERSIONS", APP_VERSION);
    environment.put("PLUGIN_UNIX_SOCKET_DIR", socketFolder.toString());
  }

  /** Checks a line {@code CORE|APP|unix|PATH|grpc|CERTIFICATE}, and returns its address. */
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
    return Address.UNIX + fields[3];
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
