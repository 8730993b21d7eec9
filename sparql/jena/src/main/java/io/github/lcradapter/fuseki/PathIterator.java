package io.github.lcradapter.fuseki;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import java.util.Iterator;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.engine.iterator.QueryIterPlainWrapper;
import org.apache.jena.sparql.engine.iterator.QueryIterRepeatApply;
import org.apache.jena.sparql.mgt.Explain;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.path.PathLib;

/** Matches a path that has closures for each row of its input, as Jena's QueryIterPath does. */
final class PathIterator extends QueryIterRepeatApply {
  private final SidecarDataset dataset;
  private final TriplePath pattern;
  private final Route route;

  private PathIterator(
      SidecarDataset dataset,
      TriplePath pattern,
      Route route,
      QueryIterator input,
      ExecutionContext context) {
    super(input, context);
    this.dataset = dataset;
    this.pattern = pattern;
    this.route = route;
  }

  /** Returns null if no part of the path is for the sidecar. */
  static QueryIterator of(
      SidecarDataset dataset, TriplePath pattern, QueryIterator input, ExecutionContext context) {
    Route route =
        new Route.Splitter(
                part -> race(dataset, part, context),
                context.getActiveGraph(),
                context.getContext())
            .split(pattern.getPath());
    return route == null ? null : new PathIterator(dataset, pattern, route, input, context);
  }

  private static Route race(SidecarDataset dataset, Path part, ExecutionContext context) {
    Closure closure = Closure.of(part, dataset.settings, context.getContext());
    if (closure == null) {
      return null;
    }
    return (start, forward, target) ->
        new Race(dataset, context, closure, start, forward, target)
            .run(
                graph ->
                    Route.byJena(part, graph, context.getContext()).ends(start, forward, target));
  }

  @Override
  protected QueryIterator nextStage(Binding row) {
    ExecutionContext context = getExecContext();
    Node subject = Var.lookup(row, pattern.getSubject());
    Node object = Var.lookup(row, pattern.getObject());
    // Jena alone evaluates two free ends, and a literal to be reached, which it compares by value.
    if (Var.isVar(subject)
        ? Var.isVar(object)
        : !Var.isVar(object) && !QuadState.isResource(object)) {
      dataset.count(Outcome.UNTAKEN).increment();
      return PathLib.execTriplePath(row, subject, pattern.getPath(), object, context);
    }
    Explain.explain(subject, pattern.getPath(), object, context.getContext());
    boolean forward = !Var.isVar(subject);
    Node end = forward ? object : subject;
    return rows(row, end, route.ends(forward ? subject : object, forward, target(end)), context);
  }

  /** Returns the target for a {@link Route} to a pattern's end. */
  static Node target(Node end) {
    return Var.isVar(end) ? null : end;
  }

  /** Returns a row for each node that matches the pattern's end, a variable or a resource. */
  static QueryIterator rows(Binding row, Node end, Iterator<Node> nodes, ExecutionContext context) {
    Var variable = Var.isVar(end) ? Var.alloc(end) : null;
    return QueryIterPlainWrapper.create(
        variable == null
            ? Iter.map(Iter.filter(nodes, end::equals), node -> row)
            : Iter.map(nodes, node -> BindingFactory.binding(row, variable, node)),
        context);
  }
}
