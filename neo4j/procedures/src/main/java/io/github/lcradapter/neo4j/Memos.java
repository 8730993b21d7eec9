package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Labels;
import io.github.lcradapter.plugin.Walk;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.token.api.TokenHolder;

/** The memo of each pattern in use. When they outgrow their memory, all are dropped. */
final class Memos {
  private record Parsed(List<?> types, Map<String, Object> config, Pattern pattern) {}

  private final Journal journal;
  private final TokenHolder types;
  private final long capacity;
  private final Map<Walk, Memo> byWalk = new ConcurrentHashMap<>();
  private final AtomicLong bytes = new AtomicLong();
  private volatile Parsed last;

  Memos(Journal journal, TokenHolder types, long capacity) {
    this.journal = journal;
    this.types = types;
    this.capacity = capacity;
  }

  /** Spares a query that calls with the same arguments in each row from parsing them again. */
  Pattern parse(List<?> types, Map<String, Object> config) {
    Parsed parsed = last;
    if (parsed != null && parsed.types.equals(types) && parsed.config.equals(config)) {
      return parsed.pattern;
    }
    Pattern pattern = Pattern.parse(types, config);
    // A node would keep its transaction alive.
    if (config != null && pattern.walk.avoid().isEmpty()) {
      last = new Parsed(types, config, pattern);
    }
    return pattern;
  }

  /** Returns a memo of the pattern that holds for every commit that has returned. */
  Memo current(Pattern pattern) {
    Memo memo = pattern.memo;
    if (memo == null || memo.goodUntil < journal.head()) {
      memo = current(pattern.walk);
      pattern.memo = memo;
    }
    return memo;
  }

  Memo current(Walk walk) {
    long head = journal.head();
    long position = lastChange(walk);
    Memo memo = byWalk.get(walk);
    if (memo == null || memo.position < position) {
      memo = new Memo(walk, position, memo);
      spend(
          Memo.BYTES
              + 32L
                  * (walk.avoid().size()
                      + walk.forward().names().size()
                      + walk.backward().names().size()));
      byWalk.put(walk, memo);
    }
    memo.goodUntil = head;
    return memo;
  }

  /** Reports whether nothing that matters to the memo has been committed since it was made. */
  boolean unchanged(Memo memo) {
    return lastChange(memo.walk) <= memo.position;
  }

  private long lastChange(Walk walk) {
    return Math.max(lastChange(walk.forward()), lastChange(walk.backward()));
  }

  private long lastChange(Labels labels) {
    if (labels.except()) {
      return journal.head();
    }
    long position = 0;
    for (String name : labels.names()) {
      position = Math.max(position, journal.lastChange(types.getIdByName(name)));
    }
    return position;
  }

  /** Reports whether there is room for something to be kept. */
  boolean spend(long more) {
    if (more <= capacity && bytes.addAndGet(more) > capacity || capacity < Memo.BYTES) {
      bytes.set(more);
      byWalk.clear();
      last = null;
    }
    return more <= capacity;
  }
}
