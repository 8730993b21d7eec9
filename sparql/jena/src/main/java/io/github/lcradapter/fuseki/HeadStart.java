package io.github.lcradapter.fuseki;

import java.util.function.BooleanSupplier;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.sparql.graph.GraphWrapper;
import org.apache.jena.util.iterator.ExtendedIterator;

/**
 * A graph that stops Jena's evaluation of a path once that has taken a while and someone else is
 * ready to take over. A cheap path so never pays for a round trip, and while nobody is ready, none
 * of Jena's work is lost.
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
  private final BooleanSupplier ready;
  private int stepsToLook;

  HeadStart(Graph graph, long nanos, BooleanSupplier ready) {
    super(graph);
    this.deadline = System.nanoTime() + nanos;
    this.ready = ready;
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
      if (System.nanoTime() - deadline >= 0 && ready.getAsBoolean()) {
        throw new Handover();
      }
    }
  }
}
