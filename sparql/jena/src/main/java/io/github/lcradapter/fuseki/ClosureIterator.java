package io.github.lcradapter.fuseki;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import io.github.lcradapter.plugin.Call;
import io.github.lcradapter.plugin.FedSidecar;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.Walk;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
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

  /** The work for one row. */
  private final class Match {
    private final Binding row;
    private final Node subject;
    private final Node object;
    private Outcome outcome = Outcome.QUICK;
    private Head head;
    private Walk walk;
    private boolean backward;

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
              context.getActiveGraph(), dataset.settings().headStart().toNanos(), this::prepare);
      try {
        // With a bound end, Jena finds the whole answer before it returns.
        return askJena(ExecutionContext.copyChangeActiveGraph(context, timed));
      } catch (HeadStart.Handover handover) {
        try {
          return askSidecar();
        } catch (SidecarException e) {
          if (e.reason() == SidecarException.Reason.TIMEOUT) {
            dataset.feeder().doubt();
          }
          return askJena(context);
        }
      }
    }

    private static boolean isEnd(Node node) {
      return Var.isVar(node) || Fact.isResource(node);
    }

    private QueryIterator askJena(ExecutionContext context) {
      return PathLib.execTriplePath(row, subject, pattern.getPath(), object, context);
    }

    /** Says whether the sidecar can answer now. It may yet catch up, so Jena keeps asking. */
    private boolean prepare() {
      checkCancelled();
      if (outcome == Outcome.UNTAKEN) {
        return false;
      }
      outcome = Outcome.BEHIND;
      head = dataset.feeder().head();
      Stamp stamp = dataset.stamp();
      if (head == null || stamp == null || !head.covers(stamp)) {
        return false;
      }
      Collection<Node> graphs = ActiveGraph.names(getExecContext(), dataset);
      Numbering.Route route =
          graphs == null || !closure.isFed(dataset.settings())
              ? null
              : head.numbering().route(closure, graphs);
      // Between two resources, it is enough that the walk from one of them meets no literal.
      if (route != null && route.wholeForward() && isNumbered(subject)) {
        walk = route.walk();
      } else if (route != null && route.wholeBackward() && isNumbered(object)) {
        walk = route.walk().reverse();
        backward = true;
      } else {
        outcome = Outcome.UNTAKEN;
      }
      return walk != null;
    }

    private boolean isNumbered(Node node) {
      return head.numbering().number(node) != Numbering.NONE;
    }

    private QueryIterator askSidecar() throws SidecarException {
      Numbering numbering = head.numbering();
      FedSidecar sidecar = dataset.feeder().sidecar();
      Call call =
          new Call(head.version(), Duration.ZERO, TIMEOUT, ClosureIterator.this::checkCancelled);
      int start = numbering.number(backward ? object : subject);
      Node end = backward ? subject : object;
      if (!Var.isVar(end)) {
        boolean reaches = sidecar.reaches(call, walk, start, numbering.number(end));
        outcome = Outcome.SIDECAR;
        return new QueryIterYieldN(reaches ? 1 : 0, row, getExecContext());
      }
      Var variable = Var.alloc(end);
      Iterator<Long> reached = sidecar.reach(call, walk, start).iterator();
      outcome = Outcome.SIDECAR;
      return QueryIterPlainWrapper.create(
          Iter.map(
              reached, number -> BindingFactory.binding(row, variable, numbering.node(number))),
          getExecContext());
    }
  }
}
