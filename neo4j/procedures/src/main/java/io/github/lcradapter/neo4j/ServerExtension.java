package io.github.lcradapter.neo4j;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;

/**
 * Lets Neo4j inject a {@link CallContext} into procedures. They reach the kernel only through it,
 * so they need no entry in dbms.security.procedures.unrestricted.
 */
public final class ServerExtension extends ExtensionFactory<ServerExtension.Dependencies> {
  /** What Neo4j provides. */
  public interface Dependencies {
    GlobalProcedures procedures();
  }

  /** For Neo4j's service loader. */
  public ServerExtension() {
    super(ExtensionType.GLOBAL, "lcr-server");
  }

  @Override
  public Lifecycle newInstance(ExtensionContext context, Dependencies dependencies) {
    return new Databases(dependencies.procedures());
  }

  /** The running databases of one server, by name. */
  public static final class Databases extends LifecycleAdapter {
    final Map<String, Database> byName = new ConcurrentHashMap<>();
    private final GlobalProcedures procedures;

    private Databases(GlobalProcedures procedures) {
      this.procedures = procedures;
    }

    @Override
    public void init() {
      procedures.registerComponent(
          CallContext.class, call -> newContext(call.kernelTransaction()), true);
    }

    private CallContext newContext(KernelTransaction transaction) {
      Database database = byName.get(transaction.getDatabaseName());
      if (database == null) {
        throw new IllegalStateException(
            "lcr does not run on the database " + transaction.getDatabaseName());
      }
      return new CallContext(database, transaction);
    }
  }
}
