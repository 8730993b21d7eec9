package io.github.lcradapter.fuseki;

import java.util.Collection;
import java.util.List;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.DynamicDatasets.DynamicDatasetGraph;
import org.apache.jena.sparql.core.GraphView;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.graph.GraphReadOnly;
import org.apache.jena.sparql.graph.GraphUnionRead;

/** Determines which graphs of a dataset a pattern is matched against. */
final class ActiveGraph {
  private ActiveGraph() {}

  /**
   * Returns the graphs whose union is the active graph. Returns null if it is anything else, such
   * as a filtered view.
   */
  static Collection<Node> names(ExecutionContext context, JournaledDataset dataset) {
    Graph graph = context.getActiveGraph();
    // FROM and FROM NAMED make a read-only dataset.
    while (graph instanceof GraphReadOnly readOnly) {
      graph = readOnly.getWrapped();
    }
    if (graph instanceof GraphView view) {
      return dataset.isSameAs(view.getDataset())
          ? List.of(QuadState.graphName(view.getGraphName()))
          : null;
    }
    if (graph instanceof GraphUnionRead
        && context.getDataset() instanceof DynamicDatasetGraph from
        && from.getWrapped().getDefaultGraph() == graph
        && dataset.isSameAs(from.getOriginal())) {
      return from.getOriginalDefaultGraphs();
    }
    return null;
  }
}
