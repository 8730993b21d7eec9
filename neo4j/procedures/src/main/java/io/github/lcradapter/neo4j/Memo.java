package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Walk;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * The sets that have been fetched for one walk at one position of the journal. They settle single
 * pairs without a round trip, which costs a thousand times more than a look at a bitmap.
 *
 * <p>A set is fetched once round trips that it would have spared have taken as long as a fetch, so
 * at worst half of the time is wasted. Threads update those accounts without a lock: a lost update
 * only delays a fetch.
 */
final class Memo {
  static final int BYTES = 2048;
  private static final int ACCOUNTS = 64;

  /** What one node reaches, or what reaches it. */
  record Closure(long end, NodeSet nodes) {}

  /** What a central node reaches and what reaches it. In most graphs that settles most pairs. */
  record Hub(NodeSet below, NodeSet above) {
    Boolean settle(long source, long target) {
      if (above.contains(source)) {
        if (below.contains(target)) {
          return true;
        }
      } else if (above.contains(target)) {
        return false;
      }
      return below.contains(source) && !below.contains(target) ? false : null;
    }

    long size() {
      return Math.min(below.size(), above.size());
    }
  }

  final Walk walk;
  final long position;
  final SidecarLink.Pause uncovered;

  /** A head of the journal up to which nothing has changed for this walk. */
  volatile long goodUntil;

  /** How long the last fetch took. */
  volatile long fetchNanos;

  volatile Hub hub;

  // Both are keyed by end: a source as twice its id, a target as that plus one.
  private final Map<Long, Closure> closures = new ConcurrentHashMap<>();
  private volatile Closure lastUsed;

  private final long[] accountEnds = new long[ACCOUNTS];
  private final long[] accountNanos = new long[ACCOUNTS];
  private long hubNanos;
  private int hubsTried;

  Memo(Walk walk, long position, Memo earlier) {
    this.walk = walk;
    this.position = position;
    uncovered = earlier == null ? new SidecarLink.Pause() : earlier.uncovered;
    fetchNanos = earlier == null ? TimeUnit.MILLISECONDS.toNanos(4) : earlier.fetchNanos;
  }

  static long end(long node, boolean isTarget) {
    return 2 * node + (isTarget ? 1 : 0);
  }

  /** Returns null if no set settles the pair. */
  Boolean settle(long source, long target) {
    Closure closure = lastUsed;
    if (closure == null || closure.end != end(source, false) && closure.end != end(target, true)) {
      Hub known = hub;
      Boolean verdict = known == null || source == target ? null : known.settle(source, target);
      if (verdict != null || closure == null) {
        return verdict;
      }
      closure = closures.getOrDefault(end(source, false), closures.get(end(target, true)));
      if (closure == null) {
        return null;
      }
      lastUsed = closure;
    }
    return closure.nodes.contains(closure.end % 2 == 0 ? target : source);
  }

  void keep(Closure closure) {
    closures.put(closure.end, closure);
    lastUsed = closure;
  }

  /** Books a round trip, and reports whether the end has now earned its set. */
  boolean earnsClosure(long end, long nanos) {
    int account = (int) (end * 0x9E3779B97F4A7C15L >>> 32) & (ACCOUNTS - 1);
    if (accountEnds[account] != end + 1) {
      // Ends that pass by only wear an account down, so that one that recurs keeps it. A new
      // holder starts from nothing, since one slow round trip says nothing about an end.
      accountNanos[account] = Math.max(0, accountNanos[account] - nanos);
      accountEnds[account] = accountNanos[account] == 0 ? end + 1 : accountEnds[account];
      return false;
    }
    accountNanos[account] += nanos;
    if (accountNanos[account] <= fetchNanos / 2) {
      return false;
    }
    accountNanos[account] = 0;
    return true;
  }

  /**
   * Books a round trip, and reports whether to try a hub. Each try must be earned four times as
   * dearly as the last.
   */
  boolean earnsHub(long nanos, boolean connected) {
    hubNanos += nanos;
    // A hub lies on a path, and says nothing about how long that is.
    if (!connected
        || walk.maxHops() >= 0
        || hubNanos >> Math.min(2 * hubsTried, 40) < 2 * fetchNanos) {
      return false;
    }
    hubsTried++;
    return true;
  }
}
