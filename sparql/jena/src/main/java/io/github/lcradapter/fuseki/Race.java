package io.github.lcradapter.fuseki;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import io.github.lcradapter.plugin.Call;
import io.github.lcradapter.plugin.FedSidecar;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.plugin.Walk;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.sparql.engine.ExecutionContext;

/**
 * Evaluates a closure from one node, with the arguments of {@link Route#ends}. Jena starts first,
 * the sidecar joins later, and the first answer wins.
 */
final class Race {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final SidecarDataset dataset;
  private final ExecutionContext context;
  private final Closure closure;
  private final Node start;
  private final boolean forward;
  private final Node target;

  private Outcome outcome = Outcome.QUICK;
  // Both are null until the sidecar is known to be able to answer.
  private Feeder.State state;
  private Walk walk;
  // Null until the sidecar is asked. It completes with null if the sidecar fails.
  private CompletableFuture<Iterator<Node>> answer;

  Race(
      SidecarDataset dataset,
      ExecutionContext context,
      Closure closure,
      Node start,
      boolean forward,
      Node target) {
    this.dataset = dataset;
    this.context = context;
    this.closure = closure;
    this.start = start;
    this.forward = forward;
    this.target = target;
  }

  /** Returns the ends. The function gives Jena's, and must find them all before it returns. */
  Iterator<Node> run(Function<Graph, Iterator<Node>> jena) {
    Iterator<Node> ends = firstAnswer(jena);
    dataset.count(outcome).increment();
    return ends;
  }

  private Iterator<Node> firstAnswer(Function<Graph, Iterator<Node>> jena) {
    if (closure.refused || !QuadState.isResource(start)) {
      outcome = Outcome.UNTAKEN;
      return jena.apply(context.getActiveGraph());
    }
    long headStart = dataset.settings.headStart().toNanos();
    try {
      return jena.apply(new AbortableGraph(context.getActiveGraph(), headStart, this::isAnswered));
    } catch (AbortableGraph.Aborted | StackOverflowError stopped) {
      // On a deep path, Jena can overflow the stack before the sidecar has answered.
      askOnce();
      if (answer == null || answer.join() == null) {
        throw stopped;
      }
      outcome = Outcome.SIDECAR;
      return answer.join();
    }
  }

  private void checkCancelled() {
    AtomicBoolean signal = context.getCancelSignal();
    if (signal != null && signal.get()) {
      throw new QueryCancelledException();
    }
  }

  private boolean isAnswered() {
    askOnce();
    checkCancelled();
    if (answer == null || !answer.isDone()) {
      return false;
    }
    // This outcome stands if the sidecar gave no answer. Otherwise firstAnswer replaces it.
    outcome = closure.refused ? Outcome.UNTAKEN : Outcome.BEHIND;
    return answer.join() != null;
  }

  /** Asks the sidecar at most once. While it is behind, a later call tries again. */
  private void askOnce() {
    if (answer == null && canAsk()) {
      answer = dataset.start(this::askSidecar);
    }
  }

  /** Whether the sidecar is at the reader's version, and has every edge that the answer needs. */
  boolean canAsk() {
    if (walk != null || outcome == Outcome.UNTAKEN) {
      return walk != null;
    }
    state = dataset.feeder.state();
    Snapshot snapshot = dataset.snapshot();
    if (state == null || snapshot == null || !state.covers(snapshot)) {
      outcome = Outcome.BEHIND;
      return false;
    }
    Collection<Node> graphs = dataset.activeGraphs(context);
    Translation translation =
        graphs == null || state.numbering().number(start) == Numbering.NONE
            ? null
            : state.numbering().translation(graphs);
    walk = translation == null ? null : translation.walk(closure, forward, target != null);
    outcome = walk == null ? Outcome.UNTAKEN : Outcome.QUICK;
    return walk != null;
  }

  /** Returns null on failure. */
  private Iterator<Node> askSidecar() {
    Numbering numbering = state.numbering();
    FedSidecar sidecar = dataset.feeder.sidecar;
    Call call = new Call(state.version(), Duration.ZERO, TIMEOUT, this::checkCancelled);
    int source = numbering.number(start);
    try {
      if (target == null) {
        return Iter.map(sidecar.reach(call, walk, source).iterator(), numbering::node);
      }
      return sidecar.reaches(call, walk, source, numbering.number(target))
          ? Iter.singletonIterator(target)
          : Iter.nullIterator();
    } catch (SidecarException e) {
      if (e.reason() == Reason.TIMEOUT) {
        dataset.feeder.markUnresponsive();
      } else if (e.reason() == Reason.FAILED || e.reason() == Reason.NOT_COVERED) {
        // The sidecar is well, but the path or its search is too large for it.
        closure.refused = true;
      }
      return null;
    } catch (QueryCancelledException e) {
      return null;
    }
  }
}
