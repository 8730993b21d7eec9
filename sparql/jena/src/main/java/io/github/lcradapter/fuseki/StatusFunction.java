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

/**
 * {@code ?name lcr:status ?value} gives the sidecar's state, and who has answered how many paths.
 */
final class StatusFunction extends PFuncSimple {
  @Override
  public QueryIterator execEvaluated(
      Binding row, Node name, Node predicate, Node value, ExecutionContext context) {
    List<Binding> rows = new ArrayList<>();
    if (context.getContext().get(SidecarDataset.SYMBOL) instanceof SidecarDataset dataset) {
      status(dataset)
          .forEach(
              (key, content) -> {
                BindingBuilder match = Binding.builder(row);
                if (bind(match, name, NodeFactory.createLiteralString(key))
                    && bind(match, value, content)) {
                  rows.add(match.build());
                }
              });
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

  /** Returns the state as this thread's transaction finds it. */
  static String state(SidecarDataset dataset) {
    Head head = dataset.feeder().head();
    if (head == null) {
      return dataset.feeder().isLoading() ? "loading" : "unavailable";
    }
    Stamp stamp = dataset.stamp();
    return stamp != null && head.covers(stamp) ? "ready" : "behind";
  }

  private static boolean bind(BindingBuilder match, Node end, Node term) {
    if (Var.isVar(end) && !match.contains(Var.alloc(end))) {
      match.add(Var.alloc(end), term);
    }
    return term.equals(Var.isVar(end) ? match.get(Var.alloc(end)) : end);
  }
}
