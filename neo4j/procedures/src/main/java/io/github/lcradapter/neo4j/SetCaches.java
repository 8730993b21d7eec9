package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Labels;
import io.github.lcradapter.plugin.Walk;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.neo4j.token.api.TokenHolder;

/** The {@link SetCache} of each walk in use. When they exceed lcr.cache.size, all are dropped. */
final class SetCaches {
  private record Parsed(List<?> types, Map<String, Object> config, PathPattern pattern) {}

  private final Journal journal;
  private final TokenHolder types;
  private final long capacity;
  private final Map<Walk, SetCache> byWalk = new ConcurrentHashMap<>();
  private final AtomicLong bytes = new AtomicLong();
  private volatile Parsed last;

  SetCaches(Journal journal, TokenHolder types, long capacity) {
    this.journal = journal;
    this.types = types;
    this.capacity = capacity;
  }

  /** Remembers the last pattern, since a query usually passes the same arguments for every row. */
  PathPattern parse(List<?> types, Map<String, Object> config) {
    Parsed parsed = last;
    if (parsed != null && parsed.types.equals(types) && parsed.config.equals(config)) {
      return parsed.pattern;
    }
    PathPattern pattern = PathPattern.parse(types, config);
    // Remembering a config with nodes to avoid would keep their transaction alive.
    if (config != null && pattern.walk.avoid().isEmpty()) {
      last = new Parsed(types, config, pattern);
    }
    return pattern;
  }

  /** Returns a cache for the pattern that reflects every commit that has returned. */
  SetCache current(PathPattern pattern) {
    SetCache cache = pattern.cache;
    if (cache == null || cache.validUntil < journal.head()) {
      cache = current(pattern.walk);
      pattern.cache = cache;
    }
    return cache;
  }

  SetCache current(Walk walk) {
    long head = journal.head();
    long position = lastChange(walk);
    SetCache cache = byWalk.get(walk);
    if (cache == null || cache.position < position) {
      cache = new SetCache(walk, position, cache);
      long labels = walk.forward().names().size() + walk.backward().names().size();
      reserve(SetCache.BYTES + 32 * (labels + walk.avoid().size()));
      byWalk.put(walk, cache);
    }
    cache.validUntil = head;
    return cache;
  }

  /** Whether no type of the cache's walk has changed since the cache was made. */
  boolean isCurrent(SetCache cache) {
    return lastChange(cache.walk) <= cache.position;
  }

  private long lastChange(Walk walk) {
    return Math.max(lastChange(walk.forward()), lastChange(walk.backward()));
  }

  private long lastChange(Labels labels) {
    if (labels.except()) {
      return journal.lastChangeBeyondLabels();
    }
    long position = 0;
    for (String name : labels.names()) {
      position = Math.max(position, journal.lastChange(types.getIdByName(name)));
    }
    return position;
  }

  /** Reserves bytes, dropping all caches if they are full. Returns false if it can never fit. */
  boolean reserve(long more) {
    long total = more <= capacity ? bytes.addAndGet(more) : 0;
    if (total > capacity || capacity < SetCache.BYTES) {
      bytes.set(more);
      byWalk.clear();
      last = null;
    }
    return more <= capacity;
  }
}
