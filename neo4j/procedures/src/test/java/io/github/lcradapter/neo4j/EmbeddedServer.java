package io.github.lcradapter.neo4j;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.configuration.connectors.BoltConnector;
import org.neo4j.configuration.helpers.SocketAddress;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.config.Setting;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.internal.GraphDatabaseAPI;

/** A real Neo4j in this JVM with a launched sidecar, for what a test cannot arrange over Bolt. */
final class EmbeddedServer implements AutoCloseable {
  /** These turn on reports and broadcasts. Release 5.26 lacks the two fleet settings. */
  private static final List<String> REPORTING =
      List.of(
          "dbms.usage_report.enabled",
          "server.bolt.telemetry.enabled",
          "dbms.fleet_manager.enabled",
          "server.fleet_discovery.enabled");

  final DatabaseManagementService server;
  final GraphDatabaseAPI graph;

  EmbeddedServer(Path home) throws Exception {
    server =
        new DatabaseManagementServiceBuilder(home)
            .setConfig(reportingOff())
            .setConfig(Settings.BINARY, Path.of(System.getProperty("lcr.binary")).normalize())
            .setConfig(GraphDatabaseSettings.preallocate_logical_logs, false)
            .setConfig(GraphDatabaseSettings.pagecache_memory, 32L << 20)
            .setConfig(BoltConnector.enabled, true)
            .setConfig(BoltConnector.listen_address, new SocketAddress("127.0.0.1", freePort()))
            .setConfig(Settings.MAX_WAIT, Duration.ofMinutes(1))
            .build();
    graph = (GraphDatabaseAPI) server.database("neo4j");
    assertReportingIsOff();
    GlobalProcedures procedures =
        graph.getDependencyResolver().resolveDependency(GlobalProcedures.class);
    procedures.registerFunction(Functions.class);
    for (Class<?> each :
        List.of(Procedures.class, StatusProcedure.class, JournalProcedures.class)) {
      procedures.registerProcedure(each);
    }
    for (int tries = 0;
        !value("CALL lcr.status() YIELD state RETURN state").equals("ready");
        tries++) {
      if (tries == 1200) {
        throw new IllegalStateException(
            "not ready: " + value("CALL lcr.status() YIELD problem RETURN problem"));
      }
      Thread.sleep(50);
    }
  }

  /** Leaves out the settings that this release does not declare, since it would refuse them. */
  private static Map<Setting<?>, Object> reportingOff() {
    Map<String, Setting<Object>> declared = Config.defaults().getDeclaredSettings();
    Map<Setting<?>, Object> off = new HashMap<>();
    for (String name : REPORTING) {
      if (declared.containsKey(name)) {
        off.put(declared.get(name), false);
      }
    }
    return off;
  }

  private void assertReportingIsOff() {
    assertEquals(
        List.of("false"),
        value(
            "SHOW SETTINGS YIELD name, value WHERE name =~ '.*(usage_report|telemetry|fleet).*enabled'"
                + " RETURN collect(DISTINCT value)"));
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  void run(String cypher) {
    graph.executeTransactionally(cypher);
  }

  Object value(String cypher) {
    try (Transaction transaction = graph.beginTx()) {
      return value(transaction, cypher);
    }
  }

  static Object value(Transaction transaction, String cypher) {
    return transaction.execute(cypher).next().values().iterator().next();
  }

  @Override
  public void close() {
    server.shutdown();
  }
}
