package io.github.lcradapter.neo4j;

import org.neo4j.configuration.Config;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.logging.Log;
import org.neo4j.logging.internal.LogService;
import org.neo4j.token.TokenHolders;

/** Sets up each database's journal and sidecar, before its first transaction. */
public final class DatabaseExtension extends ExtensionFactory<DatabaseExtension.Dependencies> {
  /** What Neo4j provides. */
  public interface Dependencies {
    ServerExtension.Databases databases();

    DatabaseManagementService server();

    GraphDatabaseAPI graph();

    TokenHolders tokens();

    Config config();

    LogService logs();
  }

  /** For Neo4j's service loader. */
  public DatabaseExtension() {
    super(ExtensionType.DATABASE, "lcr-database");
  }

  @Override
  public Lifecycle newInstance(ExtensionContext context, Dependencies neo4j) {
    if (neo4j.graph().databaseId().isSystemDatabase()) {
      return new LifecycleAdapter();
    }
    String name = neo4j.graph().databaseName();
    return new LifecycleAdapter() {
      private CommitListener listener;

      @Override
      public void start() {
        Log log = neo4j.logs().getUserLog(DatabaseExtension.class);
        Database database = new Database(neo4j.graph(), neo4j.tokens(), neo4j.config(), log);
        listener = new CommitListener(database.journal, database.tokens, log);
        neo4j.server().registerTransactionEventListener(name, listener);
        neo4j.databases().byName.put(name, database);
      }

      @Override
      public void stop() {
        Database database = neo4j.databases().byName.remove(name);
        if (database != null) {
          neo4j.server().unregisterTransactionEventListener(name, listener);
          database.link.close();
        }
      }
    };
  }
}
