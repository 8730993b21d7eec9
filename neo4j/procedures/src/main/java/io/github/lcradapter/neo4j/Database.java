package io.github.lcradapter.neo4j;

import java.util.concurrent.atomic.LongAdder;
import org.neo4j.configuration.Config;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.logging.Log;
import org.neo4j.token.TokenHolders;

/** The state that all calls on one database share, from its start to its stop. */
final class Database {
  static final String CLUSTERED =
      "the database runs in a cluster, where the journal would miss commits";

  final TokenHolders tokens;
  final Journal journal;
  final SidecarLink link;
  final SetCaches caches;
  final boolean fallback;

  /** False in a cluster, where no listener is told of other members' transactions. */
  final boolean standalone;

  final LongAdder sidecarCalls = new LongAdder();
  final LongAdder fallbackCalls = new LongAdder();
  volatile String lastFallback;

  Database(GraphDatabaseAPI graph, TokenHolders tokens, Config config, Log log) {
    this.tokens = tokens;
    String uuid = graph.databaseId().databaseId().uuid().toString();
    journal = new Journal(uuid, config.get(Settings.JOURNAL_SIZE));
    standalone = graph.mode().name().equals("SINGLE");
    fallback = config.get(Settings.FALLBACK);
    SidecarSetup setup =
        standalone
            ? SidecarSetup.open(graph.databaseName(), config, log)
            : SidecarSetup.none(CLUSTERED);
    link = new SidecarLink(setup, journal, config);
    caches =
        new SetCaches(journal, tokens.relationshipTypeTokens(), config.get(Settings.CACHE_SIZE));
  }
}
