package io.github.lcradapter.neo4j;

import java.util.concurrent.atomic.LongAdder;
import org.neo4j.configuration.Config;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.logging.Log;
import org.neo4j.token.TokenHolders;

/** All that the calls on one database share, from its start to its stop. */
final class Database {
  final TokenHolders tokens;
  final Journal journal;
  final SidecarLink link;
  final Memos memos;
  final boolean fallback;

  /** A cluster member applies other members' transactions without telling any listener. */
  final boolean standalone;

  final LongAdder sidecarCalls = new LongAdder();
  final LongAdder fallbackCalls = new LongAdder();
  volatile String lastFallback;

  Database(GraphDatabaseAPI graph, TokenHolders tokens, Config config, Log log) {
    this.tokens = tokens;
    journal =
        new Journal(
            graph.databaseId().databaseId().uuid().toString(), config.get(Settings.JOURNAL_SIZE));
    standalone = graph.mode().name().equals("SINGLE");
    fallback = config.get(Settings.FALLBACK);
    link =
        new SidecarLink(
            standalone
                ? Sidecars.open(graph.databaseName(), config, log)
                : Sidecars.none(CLUSTERED),
            journal,
            config);
    memos = new Memos(journal, tokens.relationshipTypeTokens(), config.get(Settings.CACHE_SIZE));
  }

  static final String CLUSTERED =
      "the database runs in a cluster, where the journal would miss commits";
}
