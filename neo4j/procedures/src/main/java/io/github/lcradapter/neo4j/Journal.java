package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Version;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The last transactions that changed relationships, numbered from 1 under an epoch of their own.
 *
 * <p>Writers share one short lock that no reader ever takes, and they wake nobody: a reader looks
 * now and then, or when a call demands it. So no reader can slow down a commit.
 */
final class Journal {
  /** The transactions after some position, up to this one. */
  record Chunk(long position, byte[] entries) {}

  private static final int BYTES_FOR_KEEPING = 96;
  private static final int CHUNK_BYTES = 1 << 20;
  private static final int MOST_KEYS = 64;
  private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  final String source;
  final String epoch = UUID.randomUUID().toString();
  final long capacity;

  /** The properties by which some follower names nodes. */
  final Set<String> keys = ConcurrentHashMap.newKeySet();

  private final ConcurrentNavigableMap<Long, byte[]> transactions = new ConcurrentSkipListMap<>();
  private long bytes;
  private volatile long head;

  // Where each type last changed, by its id, and where any type may have.
  private volatile AtomicLongArray typeChanges = new AtomicLongArray(0);
  private volatile long unknownChange;

  private final Object readers = new Object();
  private volatile long demanded;

  /** The furthest position that any reader has been given. */
  private final AtomicLong given = new AtomicLong();

  Journal(String source, long capacity) {
    this.source = source;
    this.capacity = capacity;
  }

  long head() {
    return head;
  }

  Version version(long position) {
    return new Version(source, epoch, position);
  }

  void watch(String key) {
    if (!keys.contains(key) && keys.size() >= MOST_KEYS) {
      throw new IllegalArgumentException(
          "the journal already watches "
              + MOST_KEYS
              + " keys; a restart of the database forgets them");
    }
    keys.add(key);
  }

  /**
   * Adds a transaction.
   *
   * @param entries null if they are not known, which leaves a gap that no reader can cross
   * @param types those that it changed, or null if they are not known
   */
  synchronized void append(byte[] entries, int[] types) {
    long position = head + 1;
    try {
      unknownChange = types == null ? position : unknownChange;
      for (int i = 0; types != null && i < types.length; i++) {
        stamp(types[i], position);
      }
      if (entries != null) {
        transactions.put(position, entries);
        bytes += entries.length + BYTES_FOR_KEEPING;
      }
      while (bytes > capacity) {
        bytes -= transactions.pollFirstEntry().getValue().length + BYTES_FOR_KEEPING;
      }
    } finally {
      head = position;
    }
  }

  private void stamp(int type, long position) {
    if (type >= typeChanges.length()) {
      long[] grown = new long[2 * type + 16];
      Arrays.setAll(grown, i -> i < typeChanges.length() ? typeChanges.get(i) : 0);
      typeChanges = new AtomicLongArray(grown);
    }
    typeChanges.set(type, position);
  }

  /**
   * Returns the last position at which a type may have changed. A negative id is that of no type.
   */
  long lastChange(int type) {
    AtomicLongArray changes = typeChanges;
    return Math.max(unknownChange, type >= 0 && type < changes.length() ? changes.get(type) : 0);
  }

  /**
   * Returns some of the transactions after a position and up to another, or null if the first is
   * gone.
   */
  Chunk read(long after, long upTo) {
    ByteArrayOutputStream entries = new ByteArrayOutputStream();
    long position = after;
    for (Map.Entry<Long, byte[]> next : transactions.subMap(after, false, upTo, true).entrySet()) {
      if (next.getKey() != position + 1 || entries.size() >= CHUNK_BYTES) {
        break;
      }
      entries.writeBytes(next.getValue());
      position++;
    }
    if (position == after) {
      return null;
    }
    given.accumulateAndGet(position, Math::max);
    return new Chunk(position, entries.toByteArray());
  }

  /**
   * Wakes the readers that have yet to reach a position, or that of another reader: once one
   * replica has answered from there, the client asks the same of all.
   */
  void demand(long needed) {
    long position = Math.max(needed, given.get());
    if (position > demanded) {
      synchronized (readers) {
        demanded = Math.max(demanded, position);
        readers.notifyAll();
      }
    }
  }

  /**
   * Returns when there is something after a position that is demanded or has waited a little, or
   * the time is up.
   */
  void await(long after, long nanos, Runnable check) throws InterruptedException {
    long end = System.nanoTime() + nanos;
    for (long left = nanos; left > 0; left = end - System.nanoTime()) {
      synchronized (readers) {
        if (demanded <= after) {
          TimeUnit.NANOSECONDS.timedWait(readers, Math.min(left, LOOK_NANOS));
        }
      }
      if (head > after) {
        return;
      }
      check.run();
    }
  }
}
