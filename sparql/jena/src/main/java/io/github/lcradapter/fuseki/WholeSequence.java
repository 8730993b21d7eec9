package io.github.lcradapter.fuseki;

import java.util.Iterator;
import java.util.List;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.query.Query;
import org.apache.jena.sparql.ARQConstants;
import org.apache.jena.sparql.algebra.Op;
import org.apache.jena.sparql.algebra.op.Op1;
import org.apache.jena.sparql.algebra.op.OpDistinct;
import org.apache.jena.sparql.algebra.op.OpExtend;
import org.apache.jena.sparql.algebra.op.OpGraph;
import org.apache.jena.sparql.algebra.op.OpGroup;
import org.apache.jena.sparql.algebra.op.OpOrder;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.algebra.op.OpProject;
import org.apache.jena.sparql.algebra.optimize.Optimize;
import org.apache.jena.sparql.algebra.optimize.RewriteFactory;
import org.apache.jena.sparql.core.PathBlock;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.iterator.QueryIter;
import org.apache.jena.sparql.engine.iterator.QueryIterPath;
import org.apache.jena.sparql.engine.iterator.QueryIterSingleton;
import org.apache.jena.sparql.engine.main.QC;
import org.apache.jena.sparql.expr.aggregate.AggCountVarDistinct;
import org.apache.jena.sparql.path.P_Distinct;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_Seq;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.path.PathCompiler;
import org.apache.jena.sparql.path.PathLib;
import org.apache.jena.sparql.path.PathVisitor;
import org.apache.jena.sparql.util.Context;
import org.apache.jena.sparql.util.NodeIsomorphismMap;

/**
 * A sequence such as {@code a/b*} that Jena's optimizer must not split, since the query ignores its
 * duplicates and the sidecar can answer it with one question.
 *
 * <p>It is always the query's only pattern. Beside others, or under a LIMIT, the split steps may be
 * reordered or cut short, and then cost less than the whole answer.
 */
final class WholeSequence extends P_Path1 {
  private final Closure closure;

  private WholeSequence(Closure closure) {
    super(closure.path);
    this.closure = closure;
  }

  /** Has such sequences marked before the context's optimizer runs. */
  static void install(Context dataset, Settings settings) {
    RewriteFactory own = dataset.get(ARQConstants.sysOptimizerFactory);
    RewriteFactory marking =
        context ->
            op ->
                (own == null ? Optimize.getFactory() : own)
                    .create(context)
                    .rewrite(markQuery(op, settings, context));
    dataset.set(ARQConstants.sysOptimizerFactory, marking);
  }

  private static Op markQuery(Op op, Settings settings, Context context) {
    // With a free end, Jena's ASK stops at the first row.
    boolean asksPair =
        context.get(ARQConstants.sysCurrentQuery) instanceof Query query
            && query.isAskType()
            && withoutGraph(op) instanceof OpPath path
            && !Var.isVar(path.getTriplePath().getSubject())
            && !Var.isVar(path.getTriplePath().getObject());
    return mark(op, asksPair, settings, context);
  }

  private static Op withoutGraph(Op op) {
    return op instanceof OpGraph graph ? graph.getSubOp() : op;
  }

  private static Op mark(Op op, boolean distinct, Settings settings, Context context) {
    if (op instanceof OpPath path) {
      TriplePath pattern = path.getTriplePath();
      Closure closure =
          distinct && isEligible(pattern) ? Closure.of(pattern.getPath(), settings, context) : null;
      return closure == null
          ? op
          : new OpPath(
              new TriplePath(
                  pattern.getSubject(), new WholeSequence(closure), pattern.getObject()));
    }
    if (op instanceof OpGroup group) {
      distinct =
          group.getGroupVars().getExprs().isEmpty()
              && group.getAggregators().stream()
                  .allMatch(
                      each ->
                          each.getAggregator() instanceof AggCountVarDistinct count
                              && count.getExprList().get(0).isVariable());
    } else if (op instanceof OpExtend) {
      // An expression such as BNODE() tells duplicates apart.
      distinct = false;
    } else if (op instanceof OpDistinct) {
      distinct = true;
    } else if (!(op instanceof OpProject || op instanceof OpOrder || op instanceof OpGraph)) {
      return op;
    }
    Op input = ((Op1) op).getSubOp();
    Op marked = mark(input, distinct, settings, context);
    return marked == input ? op : ((Op1) op).copy(marked);
  }

  /**
   * Splitting can leave a step with two free ends. Jena then has no empty walk at a node outside
   * the graph, and can miss the starts of a nested sequence. So neither may be possible.
   */
  private static boolean isEligible(TriplePath pattern) {
    List<Node> ends = List.of(pattern.getSubject(), pattern.getObject());
    if (!(pattern.getPath() instanceof P_Seq)
        || ends.stream().noneMatch(QuadState::isResource)
        || !ends.stream().allMatch(end -> Var.isVar(end) || QuadState.isResource(end))) {
      return false;
    }
    List<Path> steps = Translation.operands(pattern.getPath(), P_Seq.class, true);
    return steps.stream().anyMatch(WholeSequence::needsHop)
        && steps.stream().allMatch(WholeSequence::isSimple);
  }

  private static boolean needsHop(Path path) {
    if (path instanceof P_Path2 either) {
      return needsHop(either.getLeft()) && needsHop(either.getRight());
    }
    Repetition times = Repetition.of(path);
    return !(path instanceof P_Path1 outer)
        || (path instanceof P_Inverse || times != null && times.min() > 0)
            && needsHop(outer.getSubPath());
  }

  /** Whether a step has no sequence, and none of ARQ's own forms, which are split in other ways. */
  private static boolean isSimple(Path path) {
    if (path instanceof P_Path2 pair) {
      return !(path instanceof P_Seq) && isSimple(pair.getLeft()) && isSimple(pair.getRight());
    }
    return !(path instanceof P_Path1 outer)
        || (path instanceof P_Inverse || Closure.yieldsSet(path) && !(path instanceof P_Distinct))
            && isSimple(outer.getSubPath());
  }

  /** Matches the pattern whose path this is. If the sidecar cannot answer, Jena splits it. */
  QueryIterator evaluate(
      SidecarDataset dataset, TriplePath pattern, QueryIterator input, ExecutionContext context) {
    return QueryIter.flatMap(input, row -> match(dataset, pattern, row, context), context);
  }

  private QueryIterator match(
      SidecarDataset dataset, TriplePath pattern, Binding row, ExecutionContext context) {
    boolean forward = !Var.isVar(pattern.getSubject());
    Node start = forward ? pattern.getSubject() : pattern.getObject();
    Node end = Var.lookup(row, forward ? pattern.getObject() : pattern.getSubject());
    Node target = PathIterator.target(end);
    Race race = new Race(dataset, context, closure, start, forward, target);
    PathBlock steps =
        new PathCompiler().reduce(pattern.getSubject(), closure.path, pattern.getObject());
    if (target != null && !QuadState.isResource(target) || !race.canAsk()) {
      return QC.execute(PathLib.pathToTriples(steps), row, context);
    }
    Iterator<Node> ends =
        race.run(
            graph ->
                endsByJena(
                    steps, row, end, ExecutionContext.copyChangeActiveGraph(context, graph)));
    return PathIterator.rows(row, end, ends, context);
  }

  /** Runs the steps that the optimizer would have made, so that a cheap sequence stays cheap. */
  private static Iterator<Node> endsByJena(
      PathBlock steps, Binding row, Node end, ExecutionContext context) {
    QueryIterator rows = QueryIterSingleton.create(row, context);
    for (TriplePath step : steps) {
      rows =
          step.isTriple()
              ? QC.executeFlat(rows, step.asTriple(), context)
              : new QueryIterPath(step, rows, context);
    }
    try {
      if (!Var.isVar(end)) {
        return rows.hasNext() ? Iter.singletonIterator(end) : Iter.nullIterator();
      }
      return Iter.toSet(Iter.map(rows, found -> Var.lookup(found, end))).iterator();
    } finally {
      rows.close();
    }
  }

  /** To the rest of Jena, this is the sequence itself. */
  @Override
  public void visit(PathVisitor visitor) {
    closure.path.visit(visitor);
  }

  @Override
  public boolean equalTo(Path other, NodeIsomorphismMap isomorphism) {
    return other instanceof WholeSequence whole
        && closure.path.equalTo(whole.closure.path, isomorphism);
  }

  @Override
  public int hashCode() {
    return closure.path.hashCode();
  }
}
