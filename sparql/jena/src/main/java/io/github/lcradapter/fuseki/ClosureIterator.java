package io.github.lcradapter.fuseki;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import io.github.lcradapter.plugin.Call;
import io.github.lcradapter.plugin.FedSidecar;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.Walk;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.binding.Binding;
import org.apache.jena.sparql.engine.binding.BindingFactory;
import org.apache.jena.sparql.engine.iterator.QueryIterPlainWrapper;
import org.apache.jena.sparql.engine.iterator.QueryIterRepeatApply;
import org.apache.jena.sparql.engine.iterator.QueryIterYieldN;
import org.apache.jena.sparql.path.PathLib;

/** Matches a closure for each row of its input, as Jena's QueryIterPath does. */
final class ClosureIterator extends QueryIterRepeatApply {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final SidecarDataset dataset;
  private final TriplePath pattern;
  private final Closure closure;

  ClosureIterator(
      SidecarDataset dataset,
      TriplePath pattern,
      Closure closure,
      QueryIterator input,
      ExecutionContext context) {
    super(input, context);
    this.dataset = dataset;
    this.pattern = pattern;
    this.closure = closure;
  }

  @Override
  protected QueryIterator nextStage(Binding row) {
    Match match = new Match(row);
    QueryIterator rows = match.evaluate();
    dataset.count(match.outcome).increment();
    return rows;
  }

  private void checkCancelled() {
    AtomicBoolean signal = getExecContext().getCancelSignal();
    if (signal != null && signal.get()) {
      throw new QueryCancelledException();
    }
  }

  /** Evaluates one row. Jena starts first, the sidecar joins later, and the first answer wins. */
  private final class Match {
    private final Binding row;
    private final Node subject;
    private final Node object;
    private Outcome outcome = Outcome.QUICK;
    // Null until the sidecar is asked. It completes with null if the sidecar fails.
    private CompletableFuture<Supplier<QueryIterator>> answer;

    Match(Binding row) {
      this.row = row;
      this.subject = Var.lookup(row, pattern.getSubject());
      this.object = Var.lookup(row, pattern.getObject());
    }

    QueryIterator evaluate() {
      ExecutionContext context = getExecContext();
      // Jena alone evaluates a path with two free ends, or a literal end (compared by value).
      if (!isSupportedEnd(subject)
          || !isSupportedEnd(object)
          || Var.isVar(subject) && Var.isVar(object)) {
        outcome = Outcome.UNTAKEN;
        return askJena(context);
      }
      long headStart = dataset.settings.headStart().toNanos();
      Graph abortable = new AbortableGraph(context.getActiveGraph(), headStart, this::isAnswered);
      try {
        // With a bound end, Jena finds the whole answer before it returns.
        return askJena(ExecutionContext.copyChangeActiveGraph(context, abortable));
      } catch (AbortableGraph.Aborted | StackOverflowError stopped) {
        // On a deep path, Jena can overflow the stack before the sidecar has answered.
        askOnce();
        if (answer == null || answer.join() == null) {
          throw stopped;
        }
        outcome = Outcome.SIDECAR;
        return answer.join().get();
      }
    }

    private static boolean isSupportedEnd(Node node) {
      return Var.isVar(node) || QuadState.isResource(node);
    }

    private QueryIterator askJena(ExecutionContext context) {
      return PathLib.execTriplePath(row, subject, pattern.getPath(), object, context);
    }

    private boolean isAnswered() {
      askOnce();
      checkCancelled();
      if (answer == null || !answer.isDone()) {
        return false;
      }
      // This outcome stands if the sidecar failed. Otherwise evaluate replaces it.
      outcome = Outcome.BEHIND;
      return answer.join() != null;
    }

    /** Asks the sidecar at most once. While it is behind, a later call tries again. */
    private void askOnce() {
      if (answer != null || outcome == Outcome.UNTAKEN) {
        return;
      }
      Feeder.State state = dataset.feeder.state();
      Snapshot snapshot = dataset.snapshot();
      if (state == null || snapshot == null || !state.covers(snapshot)) {
        outcome = Outcome.BEHIND;
        return;
      }
      Numbering numbering = state.numbering();
      Collection<Node> graphs = dataset.activeGraphs(getExecContext());
      Numbering.SidecarWalk plan =
          graphs == null || !closure.isFed(dataset.settings)
              ? null
              : numbering.translate(closure, graphs);
      outcome = Outcome.QUICK;
      // If both ends are bound, it is enough that the walk from one of them meets no literal.
      if (plan != null && plan.completeForward() && numbering.number(subject) != Numbering.NONE) {
        answer = dataset.start(() -> askSidecar(state, subject, plan.walk(), object));
      } else if (plan != null
          && plan.completeBackward()
          && numbering.number(object) != Numbering.NONE) {
        answer = dataset.start(() -> askSidecar(state, object, plan.walk().reverse(), subject));
      } else {
        outcome = Outcome.UNTAKEN;
      }
    }

    /**
     * Returns null on failure. It is a supplier since only the query's thread may make iterators.
     */
    private Supplier<QueryIterator> askSidecar(
        Feeder.State state, Node start, Walk walk, Node end) {
      Numbering numbering = state.numbering();
      FedSidecar sidecar = dataset.feeder.sidecar;
      Call call =
          new Call(state.version(), Duration.ZERO, TIMEOUT, ClosureIterator.this::checkCancelled);
      try {
        if (!Var.isVar(end)) {
          boolean reaches =
              sidecar.reaches(call, walk, numbering.number(start), numbering.number(end));
          return () -> new QueryIterYieldN(reaches ? 1 : 0, row, getExecContext());
        }
        Var variable = Var.alloc(end);
        Iterator<Binding> rows =
            Iter.map(
                sidecar.reach(call, walk, numbering.number(start)).iterator(),
                number -> BindingFactory.binding(row, variable, numbering.node(number)));
        return () -> QueryIterPlainWrapper.create(rows, getExecContext());
      } catch (SidecarException e) {
        if (e.reason() == SidecarException.Reason.TIMEOUT) {
          dataset.feeder.markUnresponsive();
        }
        return null;
      } catch (QueryCancelledException e) {
        return null;
      }
    }
  }
}
