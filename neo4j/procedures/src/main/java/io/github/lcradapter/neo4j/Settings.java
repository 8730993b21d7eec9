package io.github.lcradapter.neo4j;

import static org.neo4j.configuration.SettingConstraints.min;
import static org.neo4j.configuration.SettingValueParsers.BOOL;
import static org.neo4j.configuration.SettingValueParsers.BYTES;
import static org.neo4j.configuration.SettingValueParsers.DURATION;
import static org.neo4j.configuration.SettingValueParsers.PATH;
import static org.neo4j.configuration.SettingValueParsers.STRING;

import java.nio.file.Path;
import java.time.Duration;
import org.neo4j.configuration.Description;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.configuration.SettingBuilder;
import org.neo4j.configuration.SettingValueParser;
import org.neo4j.configuration.SettingsDeclaration;
import org.neo4j.graphdb.config.Setting;

/** The settings of neo4j.conf. */
public final class Settings implements SettingsDeclaration {
  @Description("Whether a call that the sidecar cannot answer traverses in Neo4j, or else fails.")
  public static final Setting<Boolean> FALLBACK = declare("lcr.fallback", BOOL, true).build();

  @Description(
      "The memory for each database's journal. A sidecar that falls further behind scans again.")
  public static final Setting<Long> JOURNAL_SIZE =
      declare("lcr.journal.size", BYTES, 64L << 20).addConstraint(min(1024L)).build();

  @Description("The memory for sets that are fetched once and then tested inside Neo4j.")
  public static final Setting<Long> CACHE_SIZE =
      declare("lcr.cache.size", BYTES, 64L << 20).build();

  @Description(
      "The database that the sidecar indexes. The default is initial.dbms.default_database.")
  public static final Setting<String> DATABASE = text("lcr.sidecar.database", null);

  @Description("How long a call waits for the sidecar to catch up with the journal.")
  public static final Setting<Duration> MAX_WAIT =
      declare("lcr.sidecar.max_wait", DURATION, Duration.ofMillis(200)).build();

  @Description("How long the sidecar may be silent before a call gives up on it.")
  public static final Setting<Duration> TIMEOUT =
      declare("lcr.sidecar.timeout", DURATION, Duration.ofSeconds(30))
          .addConstraint(min(Duration.ofMillis(1)))
          .build();

  @Description(
      "The sidecar to launch. The default is lcr-adapter in the plugins folder, if it is there.")
  public static final Setting<Path> BINARY = path("lcr.sidecar.binary");

  @Description("Further flags for a launched sidecar, separated by spaces.")
  public static final Setting<String> FLAGS = text("lcr.sidecar.flags", "");

  @Description("The administrator as whom a launched sidecar logs in.")
  public static final Setting<String> USER = text("lcr.sidecar.user", "neo4j");

  @Description("A file with that user's password. The default is the variable LCR_NEO4J_PASSWORD.")
  public static final Setting<Path> PASSWORD_FILE = path("lcr.sidecar.password_file");

  @Description(
      "A running sidecar to attach to, in place of launching one: HOST:PORT or unix:PATH. Replicas are several HOST:PORT with commas between, or a HOST with several addresses.")
  public static final Setting<String> ADDRESS = text("lcr.sidecar.address", null);

  @Description("A file with that sidecar's token. The default is the variable LCR_TOKEN.")
  public static final Setting<Path> TOKEN_FILE = path("lcr.sidecar.token_file");

  @Description("Whether to attach over TLS.")
  public static final Setting<Boolean> TLS = declare("lcr.sidecar.tls", BOOL, false).build();

  @Description("A PEM file of the certificates to trust for TLS, in place of Java's.")
  public static final Setting<Path> CA_FILE = path("lcr.sidecar.ca_file");

  private static <T> SettingBuilder<T> declare(
      String name, SettingValueParser<T> parser, T defaultValue) {
    return SettingBuilder.newBuilder(SettingNames.NAMESPACE + name, parser, defaultValue);
  }

  private static Setting<String> text(String name, String defaultValue) {
    return declare(name, STRING, defaultValue).build();
  }

  private static Setting<Path> path(String name) {
    return declare(name, PATH, null).setDependency(GraphDatabaseSettings.neo4j_home).build();
  }
}
