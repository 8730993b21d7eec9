package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Sidecar;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.SidecarStatus;
import io.github.lcradapter.plugin.Version;
import java.time.Duration;
import java.util.stream.Stream;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The procedure lcr.status. */
public final class StatusProcedure {
  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  /** The one row. */
  public record Row(
      String state,
      String problem,
      String connection,
      Long pid,
      String version,
      Long lag,
      Long scans,
      long sidecarCalls,
      long fallbackCalls,
      String lastFallback) {}

  @Context public CallContext context;

  @NotThreadSafe
  @Procedure(name = "lcr.status", mode = Mode.READ)
  @Description(
      "The sidecar's connection, version and lag in transactions, and how many calls it and the fallback have answered.")
  public Stream<Row> status() {
    SidecarSetup setup = context.database.link.setup;
    if (setup.sidecar() == null) {
      return Stream.of(row("none", setup.description(), null, null));
    }
    try {
      return Stream.of(describe(setup.sidecar().status(TIMEOUT)));
    } catch (SidecarException failure) {
      return Stream.of(row("down", failure.getMessage(), null, null));
    }
  }

  private Row describe(SidecarStatus status) {
    Journal journal = context.database.journal;
    String problem = status.error().isEmpty() ? status.syncError() : status.error();
    Version version = status.version().orElse(null);
    if (status.phase().equals("loading") || status.phase().equals("failed")) {
      return row(status.phase(), problem, status, null);
    }
    if (version == null || !version.source().equals(journal.source)) {
      return row("foreign", "the sidecar does not follow this database's journal", status, null);
    }
    return version.epoch().equals(journal.epoch)
        ? row(status.phase(), problem, status, journal.head() - version.position())
        : row("loading", problem, status, null);
  }

  private Row row(String state, String problem, SidecarStatus status, Long lag) {
    Database database = context.database;
    SidecarSetup setup = database.link.setup;
    Sidecar sidecar = setup.sidecar();
    Version version = status == null ? null : status.version().orElse(null);
    // Error messages can contain data from the graph.
    boolean trusted = context.canSeeWholeGraph();
    return new Row(
        state,
        trusted && !problem.isEmpty() ? problem : null,
        sidecar == null ? null : setup.description(),
        sidecar == null ? null : sidecar.pid().stream().boxed().findAny().orElse(null),
        version == null ? null : version.epoch() + ":" + version.position(),
        lag,
        status == null ? null : status.loads(),
        database.sidecarCalls.sum(),
        database.fallbackCalls.sum(),
        trusted ? database.lastFallback : null);
  }
}
