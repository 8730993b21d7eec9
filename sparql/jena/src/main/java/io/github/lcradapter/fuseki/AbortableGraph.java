package io.github.lcradapter.fuseki;

import java.util.function.BooleanSupplier;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.graph.GraphWrapper;
import org.apache.jena.util.iterator.ExtendedIterator;

/**
 * A graph that aborts Jena's evaluation of a path once the sidecar has the answer. The sidecar is
 * asked only after Jena's head start, so a cheap path makes no round trip. Jena never waits for it.
 */
final class AbortableGraph extends GraphWrapper {
  /** Unwinds Jena's evaluation. */
  static final class Aborted extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private Aborted() {
      super(null, null, false, false);
    }
  }

  // Reading the clock at every step would be a noticeable cost.
  private static final int STEPS_PER_CHECK = 32;

  private final long headStartEnd;
  private final BooleanSupplier answered;
  private int stepsUntilCheck;

  AbortableGraph(Graph graph, long headStartNanos, BooleanSupplier answered) {
    super(graph);
    this.headStartEnd = System.nanoTime() + headStartNanos;
    this.answered = answered;
    this.stepsUntilCheck = headStartNanos == 0 ? 0 : STEPS_PER_CHECK;
  }

  /** Each triple counts as a step, since one node may have a million. */
  @Override
  public ExtendedIterator<Triple> find(Node s, Node p, Node o) {
    step();
    ExtendedIterator<Triple> found = get().find(s, p, o);
    // After an abort it may be closed unread, and then the union that FROM makes would throw.
    found.hasNext();
    return found.mapWith(
        triple -> {
          step();
          return triple;
        });
  }

  private void step() {
    stepsUntilCheck--;
    if (stepsUntilCheck < 0) {
      stepsUntilCheck = STEPS_PER_CHECK;
      if (System.nanoTime() - headStartEnd >= 0 && answered.getAsBoolean()) {
        throw new Aborted();
      }
    }
  }
}
