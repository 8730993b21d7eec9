package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Walk;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.internal.kernel.api.RelationshipTraversalCursor;
import org.neo4j.memory.MemoryTracker;

/** Breadth-first search in Neo4j: from the sources for a set, and from both ends for a path. */
final class Search implements AutoCloseable {
  private static final long NO_RELATIONSHIP = -1;
  // The approximate size of a node in a Tree, which counts towards the transaction's memory limit.
  private static final int NODE_BYTES = 96;

  private final Walk walk;
  private final Cursors cursors;
  private final MemoryTracker memory;
  private final List<Cursors.TypeFilter> forward;
  private final LongHashSet avoided = new LongHashSet();
  // Made on first use, since a search for a set does not need it.
  private List<Cursors.TypeFilter> backward;
  private long trackedBytes;

  Search(CallContext context, Walk walk) {
    this.walk = walk;
    cursors = new Cursors(context);
    memory = context.transaction.memoryTracker();
    forward = cursors.filters(walk.forward(), walk.backward());
    walk.avoid().forEach(avoided::add);
  }

  NodeSet reach(long... sources) {
    NodeSet reached = new NodeSet();
    Side side =
        new Side(forward, sources) {
          @Override
          boolean visit(long node, RelationshipTraversalCursor via) {
            return reached.add(node);
          }
        };
    if (!walk.nonEmpty()) {
      side.frontier.each(reached::add);
    }
    run(side, side, walk::allowsHops);
    return reached;
  }

  /** Returns a shortest path. As in Cypher, it has no relationship twice. */
  Optional<IdPath> path(long source, long target) {
    return Optional.ofNullable(find(source, target, true)).map(hops -> new IdPath(source, hops));
  }

  boolean reachable(long source, long target) {
    return find(source, target, false) != null;
  }

  /** This and the next two methods return null if there is no path. */
  private List<IdPath.Hop> find(long source, long target, boolean shortest) {
    if (avoided.contains(source) || avoided.contains(target)) {
      return null;
    }
    return source == target && walk.nonEmpty()
        ? cycle(source, shortest)
        : shortestPath(source, target, NO_RELATIONSHIP, walk::allowsHops);
  }

  /** Tries each first hop, then a shortest path back that does not reuse its relationship. */
  private List<IdPath.Hop> cycle(long node, boolean shortest) {
    List<IdPath.Hop> firstHops = new ArrayList<>();
    cursors.expand(node, forward, relationship -> !firstHops.add(Cursors.hop(relationship)));
    List<IdPath.Hop> best = null;
    for (IdPath.Hop first : firstHops) {
      long toBeat = best == null ? Long.MAX_VALUE : best.size();
      LongPredicate allowsBack = hops -> walk.allowsHops(1 + hops) && 1 + hops < toBeat;
      if (!allowsBack.test(0) || best != null && !shortest) {
        break;
      }
      List<IdPath.Hop> back = shortestPath(first.otherEnd(node), node, first.id(), allowsBack);
      if (back != null) {
        back.add(0, first);
        best = back;
      }
    }
    return best;
  }

  private List<IdPath.Hop> shortestPath(
      long source, long target, long banned, LongPredicate allowsHops) {
    if (source == target) {
      return new ArrayList<>();
    }
    if (backward == null) {
      backward = cursors.filters(walk.backward(), walk.forward());
    }
    Tree fromSource = new Tree(forward, source, banned);
    Tree fromTarget = new Tree(backward, target, banned);
    try {
      Side last = run(fromSource, fromTarget, allowsHops);
      if (last == null) {
        return null;
      }
      List<IdPath.Hop> path = fromSource.hopsToRoot(last.frontier.getLast());
      Collections.reverse(path);
      path.addAll(fromTarget.hopsToRoot(last.frontier.getLast()));
      return path;
    } finally {
      memory.releaseHeap(trackedBytes);
      trackedBytes = 0;
    }
  }

  /**
   * Grows the side with the smaller frontier by a whole level at a time, so the first node that
   * both sides reach is on a shortest path. Returns the side whose frontier ends with that node, or
   * null if they do not meet. A search for a set passes its one side twice.
   */
  private Side run(Side one, Side two, LongPredicate allowsHops) {
    for (long hops = 1; allowsHops.test(hops); hops++) {
      Side smaller = two.frontier.size() < one.frontier.size() ? two : one;
      if (smaller.frontier.isEmpty()) {
        break;
      }
      if (smaller.growTowards(smaller == one ? two : one)) {
        return smaller;
      }
    }
    return null;
  }

  /** The search from one end. Its frontier never holds an avoided node. */
  private abstract class Side {
    private final List<Cursors.TypeFilter> filters;
    LongArrayList frontier;

    Side(List<Cursors.TypeFilter> filters, long... starts) {
      this.filters = filters;
      frontier = LongArrayList.newListWith(starts).reject(avoided::contains);
    }

    /** Records a node that a relationship leads to. Returns true if it joins the next level. */
    abstract boolean visit(long node, RelationshipTraversalCursor via);

    /** Whether the search ends when the other side reaches this node. */
    boolean isMeetingPoint(long node) {
      return false;
    }

    /** Advances the frontier by one level. Stops and returns true if it meets the other side. */
    boolean growTowards(Side other) {
      LongArrayList level = frontier;
      frontier = new LongArrayList();
      boolean avoids = avoided.notEmpty();
      Cursors.Visitor visitor =
          relationship -> {
            long next = relationship.otherNodeReference();
            if (avoids && avoided.contains(next) || !visit(next, relationship)) {
              return false;
            }
            frontier.add(next);
            return other.isMeetingPoint(next);
          };
      return level.anySatisfy(node -> cursors.expand(node, filters, visitor));
    }
  }

  /** A side that remembers the hop by which it reached each node, which is null for the root. */
  private final class Tree extends Side {
    private final LongObjectHashMap<IdPath.Hop> parents = new LongObjectHashMap<>();
    private final long bannedRelationship;

    Tree(List<Cursors.TypeFilter> filters, long root, long bannedRelationship) {
      super(filters, root);
      this.bannedRelationship = bannedRelationship;
      parents.put(root, null);
    }

    @Override
    boolean visit(long node, RelationshipTraversalCursor via) {
      if (parents.containsKey(node) || via.relationshipReference() == bannedRelationship) {
        return false;
      }
      memory.allocateHeap(NODE_BYTES);
      trackedBytes += NODE_BYTES;
      parents.put(node, Cursors.hop(via));
      return true;
    }

    @Override
    boolean isMeetingPoint(long node) {
      return parents.containsKey(node);
    }

    List<IdPath.Hop> hopsToRoot(long from) {
      List<IdPath.Hop> hops = new ArrayList<>();
      long at = from;
      for (IdPath.Hop hop = parents.get(at); hop != null; hop = parents.get(at)) {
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
