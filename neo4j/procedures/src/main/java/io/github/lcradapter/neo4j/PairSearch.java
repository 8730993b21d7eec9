package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Walk;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.memory.MemoryTracker;

/**
 * Finds shortest paths in Neo4j, from both ends. The side with the smaller frontier grows by a
 * whole level, so the first meeting lies on a shortest path.
 */
final class PairSearch implements AutoCloseable {
  private static final long NO_RELATIONSHIP = -1;

  /** About what a visited node holds, for the transaction's memory limit. */
  private static final int NODE_BYTES = 96;

  private final Walk walk;
  private final Cursors cursors;
  private final MemoryTracker memory;
  private final List<Cursors.Lane> forward;
  private final List<Cursors.Lane> backward;
  private final LongHashSet avoided = new LongHashSet();
  private final long maxHops;
  private long bytes;

  PairSearch(Caller caller, Walk walk) {
    this.walk = walk;
    cursors = new Cursors(caller);
    memory = caller.transaction.memoryTracker();
    forward = cursors.lanes(walk.forward(), walk.backward());
    backward = cursors.lanes(walk.backward(), walk.forward());
    walk.avoid().forEach(avoided::add);
    maxHops = walk.maxHops() < 0 ? Long.MAX_VALUE : walk.maxHops();
  }

  /** As in Cypher, the path has no relationship twice. */
  Optional<Route> path(long source, long target) {
    if (avoided.contains(source) || avoided.contains(target)) {
      return Optional.empty();
    }
    List<Route.Hop> hops =
        source == target && walk.nonEmpty()
            ? cycle(source, true)
            : search(source, target, NO_RELATIONSHIP, maxHops);
    return Optional.ofNullable(hops).map(found -> new Route(source, found));
  }

  boolean reachable(long source, long target) {
    return source == target && walk.nonEmpty()
        ? !avoided.contains(source) && cycle(source, false) != null
        : path(source, target).isPresent();
  }

  /** A shortest path back has no node twice, so only the first relationship could be repeated. */
  private List<Route.Hop> cycle(long node, boolean shortest) {
    List<Route.Hop> firsts = new ArrayList<>();
    cursors.expand(node, forward, relationship -> !firsts.add(Cursors.hop(relationship)));
    List<Route.Hop> best = null;
    for (Route.Hop first : firsts) {
      long left = (best == null ? maxHops : best.size() - 1) - 1;
      if (left < 0 || best != null && !shortest) {
        break;
      }
      long next = first.otherEnd(node);
      List<Route.Hop> back = avoided.contains(next) ? null : search(next, node, first.id(), left);
      if (back != null) {
        back.add(0, first);
        best = back;
      }
    }
    return best;
  }

  /** Returns null if there is no path. */
  private List<Route.Hop> search(long source, long target, long banned, long most) {
    if (source == target) {
      return new ArrayList<>();
    }
    Side near = new Side(source, forward);
    Side far = new Side(target, backward);
    try {
      for (long hops = 0;
          hops < most && near.frontier.notEmpty() && far.frontier.notEmpty();
          hops++) {
        Side growing = far.frontier.size() < near.frontier.size() ? far : near;
        if (growing.grow(growing == near ? far : near, banned)) {
          long meeting = growing.frontier.getLast();
          List<Route.Hop> path = near.unwind(meeting);
          Collections.reverse(path);
          path.addAll(far.unwind(meeting));
          return path;
        }
      }
      return null;
    } finally {
      memory.releaseHeap(bytes);
      bytes = 0;
    }
  }

  private final class Side {
    /** How each node was come to, which is null for the first. */
    private final LongObjectHashMap<Route.Hop> seen = new LongObjectHashMap<>();

    private final List<Cursors.Lane> lanes;
    private LongArrayList frontier;

    Side(long start, List<Cursors.Lane> lanes) {
      this.lanes = lanes;
      seen.put(start, null);
      frontier = LongArrayList.newListWith(start);
    }

    /** Reports whether it met the other side, which then is at the end of the frontier. */
    boolean grow(Side other, long banned) {
      LongArrayList level = frontier;
      frontier = new LongArrayList();
      Cursors.Visitor visitor =
          relationship -> {
            long next = relationship.otherNodeReference();
            if (seen.containsKey(next)
                || avoided.contains(next)
                || relationship.relationshipReference() == banned) {
              return false;
            }
            memory.allocateHeap(NODE_BYTES);
            bytes += NODE_BYTES;
            seen.put(next, Cursors.hop(relationship));
            frontier.add(next);
            return other.seen.containsKey(next);
          };
      return level.anySatisfy(node -> cursors.expand(node, lanes, visitor));
    }

    List<Route.Hop> unwind(long from) {
      List<Route.Hop> hops = new ArrayList<>();
      long at = from;
      for (Route.Hop hop = seen.get(at); hop != null; hop = seen.get(at)) {
        hops.add(hop);
        at = hop.otherEnd(at);
      }
      return hops;
    }
  }

  @Override
  public void close() {
    cursors.close();
  }
}
