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

  /** The work for one row: a race between Jena and, after its head start, the sidecar. */
  private final class Match {
    private final Binding row;
    private final Node subject;
    private final Node object;
    private Outcome outcome = Outcome.QUICK;
    // Null until the sidecar is asked. It holds null if that has failed.
    private CompletableFuture<Supplier<QueryIterator>> answer;

    Match(Binding row) {
      this.row = row;
      this.subject = Var.lookup(row, pattern.getSubject());
      this.object = Var.lookup(row, pattern.getObject());
    }

    QueryIterator evaluate() {
      ExecutionContext context = getExecContext();
      // Jena compares a literal at an end by its value.
      if (!isEnd(subject) || !isEnd(object) || Var.isVar(subject) && Var.isVar(object)) {
        outcome = Outcome.UNTAKEN;
        return askJena(context);
      }
      Graph timed =
          new HeadStart(
              context.getActiveGraph(), dataset.settings().headStart().toNanos(), this::isAnswered);
      try {
        // With a bound end, Jena finds the whole answer before it returns.
        return askJena(ExecutionContext.copyChangeActiveGraph(context, timed));
      } catch (HeadStart.Handover | StackOverflowError stopped) {
        // On a deep path, Jena's recursion can give out before the answer is here.
        askOnce();
        if (answer == null || answer.join() == null) {
          throw stopped;
        }
        outcome = Outcome.SIDECAR;
        return answer.join().get();
      }
    }

    private static boolean isEnd(Node node) {
      return Var.isVar(node) || Fact.isResource(node);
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
      // Had it answered, Jena would not be the one to finish.
      outcome = Outcome.BEHIND;
      return answer.join() != null;
    }

    /** Does nothing while the sidecar is behind, since it may yet catch up. */
    private void askOnce() {
      if (answer != null || outcome == Outcome.UNTAKEN) {
        return;
      }
      Head head = dataset.feeder().head();
      Stamp stamp = dataset.stamp();
      if (head == null || stamp == null || !head.covers(stamp)) {
        outcome = Outcome.BEHIND;
        return;
      }
      Numbering numbering = head.numbering();
      Collection<Node> graphs = ActiveGraph.names(getExecContext(), dataset);
      Numbering.Route route =
          graphs == null || !closure.isFed(dataset.settings())
              ? null
              : numbering.route(closure, graphs);
      outcome = Outcome.QUICK;
      // Between two resources, it is enough that the walk from one of them meets no literal.
      if (route != null && route.wholeForward() && numbering.number(subject) != Numbering.NONE) {
        answer = dataset.start(() -> askSidecar(head, subject, route.walk(), object));
      } else if (route != null
          && route.wholeBackward()
          && numbering.number(object) != Numbering.NONE) {
        answer = dataset.start(() -> askSidecar(head, object, route.walk().reverse(), subject));
      } else {
        outcome = Outcome.UNTAKEN;
      }
    }

    /** Returns null if it fails. Only the query's own thread may make the iterator. */
    private Supplier<QueryIterator> askSidecar(Head head, Node start, Walk walk, Node end) {
      Numbering numbering = head.numbering();
      FedSidecar sidecar = dataset.feeder().sidecar();
      Call call =
          new Call(head.version(), Duration.ZERO, TIMEOUT, ClosureIterator.this::checkCancelled);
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
      } catch (SidecarException | QueryCancelledException e) {
        if (e instanceof SidecarException failure
            && failure.reason() == SidecarException.Reason.TIMEOUT) {
          dataset.feeder().doubt();
        }
        return null;
      }
    }
  }
}
