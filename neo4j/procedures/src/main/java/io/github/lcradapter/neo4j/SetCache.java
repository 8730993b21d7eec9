package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Walk;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * The sets fetched for one walk at one journal position. They answer single pairs without a round
 * trip, which costs a thousand times more than a bitmap lookup.
 *
 * <p>A set is fetched once the round trips that it would have saved have taken about as long as a
 * fetch, so at most half of the time is wasted. Threads add up those times without a lock: a lost
 * update only delays a fetch.
 */
final class SetCache {
  /** The approximate size of an empty cache. */
  static final int BYTES = 2048;

  private static final int SLOTS = 64;

  /** The nodes that a source reaches, or the nodes that reach a target. */
  record Closure(long key, NodeSet nodes) {}

  /** What a central node reaches and what reaches it. In most graphs that decides most pairs. */
  record Hub(NodeSet descendants, NodeSet ancestors) {
    Boolean lookUp(long source, long target) {
      if (ancestors.contains(source)) {
        if (descendants.contains(target)) {
          return true;
        }
      } else if (ancestors.contains(target)) {
        return false;
      }
      return descendants.contains(source) && !descendants.contains(target) ? false : null;
    }

    long size() {
      return Math.min(descendants.size(), ancestors.size());
    }
  }

  final Walk walk;
  final long position;
  final SidecarLink.Backoff notCoveredBackoff;

  /** No type of this walk has changed after {@link #position} and up to this position. */
  volatile long validUntil;

  volatile long lastFetchNanos;
  volatile Hub hub;

  private final Map<Long, Closure> closures = new ConcurrentHashMap<>();
  private volatile Closure lastUsed;

  // A hash table of the round-trip time spent on recurring keys. It stores key + 1, so 0 is free.
  private final long[] slotKeys = new long[SLOTS];
  private final long[] slotNanos = new long[SLOTS];
  private long roundTripNanos;
  private int hubsTried;

  SetCache(Walk walk, long position, SetCache earlier) {
    this.walk = walk;
    this.position = position;
    notCoveredBackoff = earlier == null ? new SidecarLink.Backoff() : earlier.notCoveredBackoff;
    lastFetchNanos = earlier == null ? TimeUnit.MILLISECONDS.toNanos(4) : earlier.lastFetchNanos;
  }

  static long sourceKey(long node) {
    return 2 * node;
  }

  static long targetKey(long node) {
    return 2 * node + 1;
  }

  /** Returns whether the source reaches the target, or null if no cached set decides that. */
  Boolean lookUp(long source, long target) {
    Closure closure = lastUsed;
    if (closure == null || closure.key != sourceKey(source) && closure.key != targetKey(target)) {
      Hub known = hub;
      Boolean answer = known == null || source == target ? null : known.lookUp(source, target);
      if (answer != null || closure == null) {
        return answer;
      }
      closure = closures.getOrDefault(sourceKey(source), closures.get(targetKey(target)));
      if (closure == null) {
        return null;
      }
      lastUsed = closure;
    }
    return closure.nodes.contains(closure.key == sourceKey(source) ? target : source);
  }

  void put(Closure closure) {
    closures.put(closure.key, closure);
    lastUsed = closure;
  }

  /** Records a round trip for a key, and returns true when it is time to fetch that key's set. */
  boolean shouldFetchClosure(long key, long nanos) {
    int slot = (int) (key * 0x9E3779B97F4A7C15L >>> 32) & (SLOTS - 1);
    if (slotKeys[slot] != key + 1) {
      // A colliding key subtracts its time and takes the slot only at zero, so a recurring key
      // keeps its slot. A new key starts at zero, since one slow round trip says nothing about it.
      slotNanos[slot] = Math.max(0, slotNanos[slot] - nanos);
      slotKeys[slot] = slotNanos[slot] == 0 ? key + 1 : slotKeys[slot];
      return false;
    }
    slotNanos[slot] += nanos;
    if (slotNanos[slot] <= lastFetchNanos / 2) {
      return false;
    }
    slotNanos[slot] = 0;
    return true;
  }

  /** Records a round trip, and returns whether to try a hub. Each try quadruples the threshold. */
  boolean shouldTryHub(long nanos, boolean connected) {
    roundTripNanos += nanos;
    boolean due = roundTripNanos >> Math.min(2 * hubsTried, 40) >= 2 * lastFetchNanos;
    // A hub is picked from a path, and its sets prove something only if reachability is transitive.
    if (!due || !connected || !walk.isPlainClosure()) {
      return false;
    }
    hubsTried++;
    return true;
  }
}
