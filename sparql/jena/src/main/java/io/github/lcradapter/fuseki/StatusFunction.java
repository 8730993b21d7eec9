package io.github.lcradapter.fuseki;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingBuilder;
import org.apache.jena.sparql.engine.iterator.QueryIterPlainWrapper;
import org.apache.jena.sparql.pfunction.PFuncSimple;
import org.apache.jena.sparql.util.NodeFactoryExtra;

/** {@code ?name lcr:status ?value} gives the sidecar's state and the count of each outcome. */
final class StatusFunction extends PFuncSimple {
  @Override
  public QueryIterator execEvaluated(
      Binding row, Node name, Node predicate, Node value, ExecutionContext context) {
    List<Binding> rows = new ArrayList<>();
    if (context.getContext().get(SidecarDataset.SYMBOL) instanceof SidecarDataset dataset) {
      for (Map.Entry<String, Node> entry : status(dataset).entrySet()) {
        BindingBuilder match = Binding.builder(row);
        Node key = NodeFactory.createLiteralString(entry.getKey());
        if (bind(match, name, key) && bind(match, value, entry.getValue())) {
          rows.add(match.build());
        }
      }
    }
    return QueryIterPlainWrapper.create(rows.iterator(), context);
  }

  private static Map<String, Node> status(SidecarDataset dataset) {
    Map<String, Node> status = new LinkedHashMap<>();
    status.put("state", NodeFactory.createLiteralString(state(dataset)));
    for (Outcome outcome : Outcome.values()) {
      status.put(
          outcome.name().toLowerCase(Locale.ROOT),
          NodeFactoryExtra.intToNode(dataset.count(outcome).sum()));
    }
    return status;
  }

  /** Returns the state as seen from this thread's transaction. */
  static String state(SidecarDataset dataset) {
    Feeder.State state = dataset.feeder.state();
    if (state == null) {
      return dataset.feeder.isLoading() ? "loading" : "unavailable";
    }
    Snapshot snapshot = dataset.snapshot();
    return snapshot != null && state.covers(snapshot) ? "ready" : "behind";
  }

  private static boolean bind(BindingBuilder match, Node end, Node term) {
    if (Var.isVar(end) && !match.contains(Var.alloc(end))) {
      match.add(Var.alloc(end), term);
    }
    return term.equals(Var.isVar(end) ? match.get(Var.alloc(end)) : end);
  }
}
