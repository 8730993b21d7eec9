package io.github.lcradapter.fuseki;

import org.apache.jena.graph.Graph;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFilteredView;
import org.apache.jena.sparql.core.DatasetGraphWrapper;
import org.apache.jena.sparql.core.DatasetGraphWrapperView;
import org.apache.jena.sparql.engine.Plan;
import org.apache.jena.sparql.engine.QueryEngineFactory;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.main.QueryEngineMain;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.tdb2.TDB2;

/**
 * Gives TDB2's {@code unionDefaultGraph} its meaning under Fuseki's access control.
 *
 * <p>Fuseki shows each user a filtered view of an {@code lcr:Dataset}, and the engine that reads
 * views ignores that setting. Passing for TDB2 would be worse: its own filter does not apply to
 * paths, which could then cross a hidden graph.
 */
final class FilteredQueries implements QueryEngineFactory {
  @Override
  public boolean accept(Query query, DatasetGraph dataset, Context context) {
    return isFilteredTdb(dataset);
  }

  @Override
  public boolean accept(Op op, DatasetGraph dataset, Context context) {
    return isFilteredTdb(dataset);
  }

  @Override
  public Plan create(Query query, DatasetGraph view, Binding input, Context context) {
    return QueryEngineMain.getFactory().create(query, asConfigured(view, context), input, context);
  }

  @Override
  public Plan create(Op op, DatasetGraph view, Binding input, Context context) {
    return QueryEngineMain.getFactory().create(op, asConfigured(view, context), input, context);
  }

  /** Looks through the wrappers that queries unwrap, and so not through FROM or RDFS. */
  private static boolean isFilteredTdb(DatasetGraph dataset) {
    if (!(dataset instanceof DatasetGraphFilteredView view)) {
      return false;
    }
    DatasetGraph inner = view.getWrapped();
    while (inner instanceof DatasetGraphWrapper wrapper
        && !(inner instanceof DatasetGraphWrapperView)) {
      if (inner instanceof SidecarDataset ours) {
        return ours.isTdb();
      }
      inner = wrapper.getWrapped();
    }
    return false;
  }

  private static DatasetGraph asConfigured(DatasetGraph view, Context context) {
    return context.isTrue(TDB2.symUnionDefaultGraph1) || context.isTrue(TDB2.symUnionDefaultGraph2)
        ? new UnionAsDefault(view)
        : view;
  }

  private static final class UnionAsDefault extends DatasetGraphWrapper
      implements DatasetGraphWrapperView {
    UnionAsDefault(DatasetGraph view) {
      super(view);
    }

    @Override
    public Graph getDefaultGraph() {
      return getUnionGraph();
    }
  }
}
