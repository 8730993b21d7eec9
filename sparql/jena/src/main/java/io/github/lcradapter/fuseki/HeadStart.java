package io.github.lcradapter.fuseki;

import java.util.function.BooleanSupplier;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.graph.GraphWrapper;
import org.apache.jena.util.iterator.ExtendedIterator;

/**
 * A graph that stops Jena's evaluation of a path once someone else has the answer. Nobody is asked
 * before the head start is over, so a cheap path makes no round trip, and Jena never waits for one.
 */
final class HeadStart extends GraphWrapper {
  /** Unwinds Jena's evaluation. */
  static final class Handover extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private Handover() {
      super(null, null, false, false);
    }
  }

  // Reading the clock costs a fair part of one step.
  private static final int STEPS_PER_LOOK = 32;

  private final long deadline;
  private final BooleanSupplier answered;
  private int stepsToLook;

  HeadStart(Graph graph, long nanos, BooleanSupplier answered) {
    super(graph);
    this.deadline = System.nanoTime() + nanos;
    this.answered = answered;
    this.stepsToLook = nanos == 0 ? 0 : STEPS_PER_LOOK;
  }

  /** Each triple is a step too, since one node may have a million. */
  @Override
  public ExtendedIterator<Triple> find(Node s, Node p, Node o) {
    step();
    return get()
        .find(s, p, o)
        .mapWith(
            triple -> {
              step();
              return triple;
            });
  }

  private void step() {
    if (--stepsToLook < 0) {
      stepsToLook = STEPS_PER_LOOK;
      if (System.nanoTime() - deadline >= 0 && answered.getAsBoolean()) {
        throw new Handover();
      }
    }
  }
}
