package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Launch;
import io.github.lcradapter.plugin.Remote;
import io.github.lcradapter.plugin.Sidecar;
import io.github.lcradapter.plugin.SidecarLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.configuration.connectors.BoltConnector;
import org.neo4j.configuration.helpers.SocketAddress;
import org.neo4j.graphdb.config.Setting;
import org.neo4j.logging.Log;

/** A sidecar and how it is connected, or null and why there is none. */
record SidecarSetup(Sidecar sidecar, String description) {
  static SidecarSetup none(String reason) {
    return new SidecarSetup(null, reason);
  }

  /** Launches or attaches the sidecar. Bad settings never keep Neo4j from starting. */
  static SidecarSetup open(String database, Config config, Log log) {
    String indexed =
        Objects.requireNonNullElse(
            config.get(Settings.DATABASE),
            config.get(GraphDatabaseSettings.initial_default_database));
    if (!database.equalsIgnoreCase(indexed)) {
      return none("the sidecar indexes the database " + indexed + " (lcr.sidecar.database)");
    }
    try {
      return config.get(Settings.ADDRESS) == null
          ? launch(database, config, log)
          : attach(config, log);
    } catch (IOException | IllegalArgumentException e) {
      String reason = "the sidecar cannot be used: " + e.getMessage();
      log.warn("lcr: %s", reason);
      return none(reason);
    }
  }

  private static SidecarSetup attach(Config config, Log log) throws IOException {
    if (file(config, Settings.BINARY) != null) {
      throw new IllegalArgumentException("set lcr.sidecar.address or lcr.sidecar.binary, not both");
    }
    String address = config.get(Settings.ADDRESS);
    Remote remote =
        new Remote(
            address, token(config), config.get(Settings.TLS), file(config, Settings.CA_FILE));
    return new SidecarSetup(Sidecar.attach(remote, sidecarLog(log)), "attached to " + address);
  }

  /** Returns null if the setting is not given. Neo4j returns its home folder in that case. */
  private static Path file(Config config, Setting<Path> setting) {
    Path path = config.get(setting);
    return config.get(GraphDatabaseSettings.neo4j_home).equals(path) ? null : path;
  }

  private static String token(Config config) throws IOException {
    Path file = file(config, Settings.TOKEN_FILE);
    if (file == null) {
      return Objects.requireNonNullElse(System.getenv("LCR_TOKEN"), "");
    }
    try {
      // Editors add a line end, and some a byte-order mark.
      return Files.readString(file).replace("\uFEFF", "").strip();
    } catch (IOException cause) {
      throw new IOException("cannot read lcr.sidecar.token_file: " + cause, cause);
    }
  }

  private static SidecarSetup launch(String database, Config config, Log log) {
    Path inPlugins = config.get(GraphDatabaseSettings.plugin_dir).resolve("lcr-adapter");
    Path binary = file(config, Settings.BINARY);
    if (binary == null && !Files.exists(inPlugins)) {
      throw new IllegalArgumentException(
          "there is no %s, and neither lcr.sidecar.binary nor lcr.sidecar.address is set"
              .formatted(inPlugins));
    }
    List<String> flags = new ArrayList<>(List.of("--await-journal", "--neo4j=" + boltUri(config)));
    flags.add("--neo4j-database=" + database);
    flags.add("--neo4j-user=" + config.get(Settings.USER));
    if (file(config, Settings.PASSWORD_FILE) != null) {
      flags.add("--neo4j-password-file=" + file(config, Settings.PASSWORD_FILE));
    }
    if (!config.get(Settings.FLAGS).isBlank()) {
      flags.addAll(List.of(config.get(Settings.FLAGS).strip().split("\\s+")));
    }
    String password = Objects.requireNonNullElse(System.getenv("LCR_NEO4J_PASSWORD"), "");
    Path chosen = Objects.requireNonNullElse(binary, inPlugins);
    Launch launch = new Launch(chosen, flags, Map.of("LCR_NEO4J_PASSWORD", password));
    return new SidecarSetup(Sidecar.launch(launch, sidecarLog(log)), "launched " + chosen);
  }

  private static String boltUri(Config config) {
    SocketAddress address = config.get(BoltConnector.listen_address);
    if (!config.get(BoltConnector.enabled) || address.getPort() == 0) {
      throw new IllegalArgumentException("a launched sidecar needs Bolt, on a fixed port");
    }
    String host = address.isWildcard() ? "127.0.0.1" : address.getHostname();
    // +ssc skips verification, since the certificate has the server's public name, not this one.
    boolean tls =
        config.get(BoltConnector.encryption_level) == BoltConnector.EncryptionLevel.REQUIRED;
    return (tls ? "bolt+ssc://" : "bolt://") + SocketAddress.format(host, address.getPort());
  }

  private static SidecarLog sidecarLog(Log log) {
    return SidecarLog.of(line -> log.info("lcr: %s", line), line -> log.warn("lcr: %s", line));
  }
}
