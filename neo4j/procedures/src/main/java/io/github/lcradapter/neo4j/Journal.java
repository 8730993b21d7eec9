package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Version;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The latest transactions that changed relationships or labels, numbered from 1 within a random
 * epoch.
 *
 * <p>Writers share one short lock that readers never take, and do not wake readers. A reader polls,
 * or is woken by a call that needs a newer position. So no reader can slow down a commit.
 */
final class Journal {
  /**
   * The entries of consecutive transactions, and the position of the last one. Those about labels
   * stand apart, because a sidecar of the first release cannot read them.
   */
  record Chunk(long position, byte[] entries, byte[] labels) {}

  private static final int OVERHEAD_BYTES = 92;
  private static final int CHUNK_BYTES = 1 << 20;
  private static final int MAX_KEYS = 64;
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  final String source;
  final String epoch = UUID.randomUUID().toString();
  final long capacity;

  /** The property keys by which sidecars identify nodes. Changes to their values are journaled. */
  final Set<String> keys = ConcurrentHashMap.newKeySet();

  /** Set once a sidecar has read the labels. Until then their changes cost a commit nothing. */
  volatile boolean watchesLabels;

  // One array for each keeps it small: | length of the entries: 4 | entries | labels |
  private final ConcurrentNavigableMap<Long, byte[]> transactions = new ConcurrentSkipListMap<>();
  private long bytes;
  private volatile long head;

  // The position of the last change to each type id, and of the last change to unknown types.
  private final Map<Integer, Long> typeChanges = new ConcurrentHashMap<>();
  private volatile long unknownChange;
  private volatile long lastBeyondLabels;

  private final Object readers = new Object();
  private volatile long demanded;
  private final AtomicLong furthestRead = new AtomicLong();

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
    if (!keys.contains(key) && keys.size() >= MAX_KEYS) {
      throw new IllegalArgumentException(
          "the journal already watches "
              + MAX_KEYS
              + " keys; a restart of the database forgets them");
    }
    keys.add(key);
  }

  /**
   * Adds a transaction.
   *
   * @param entries those of an {@link EntryEncoder}
   * @param labels those of a {@link LabelEncoder}
   * @param types the relationship types that it changed, or null if they are not known
   */
  void append(byte[] entries, byte[] labels, int[] types) {
    ByteBuffer packed = ByteBuffer.allocate(Integer.BYTES + entries.length + labels.length);
    add(packed.putInt(entries.length).put(entries).put(labels).array(), entries.length == 0, types);
  }

  /** Adds a transaction whose changes are not known. No reader can cross it. */
  void appendGap() {
    add(null, false, null);
  }

  private synchronized void add(byte[] packed, boolean onlyLabels, int[] types) {
    long position = head + 1;
    try {
      if (!onlyLabels) {
        lastBeyondLabels = position;
      }
      if (types == null) {
        unknownChange = position;
      } else {
        for (int type : types) {
          typeChanges.put(type, position);
        }
      }
      if (packed != null) {
        transactions.put(position, packed);
        bytes += packed.length + OVERHEAD_BYTES;
      }
      while (bytes > capacity) {
        bytes -= transactions.pollFirstEntry().getValue().length + OVERHEAD_BYTES;
      }
    } finally {
      head = position;
    }
  }

  /** Returns the last position at which a type may have changed. A missing type has id -1. */
  long lastChange(int type) {
    return Math.max(unknownChange, typeChanges.getOrDefault(type, 0L));
  }

  /** Returns the last position at which more than labels may have changed. */
  long lastChangeBeyondLabels() {
    return lastBeyondLabels;
  }

  /** Returns the first transactions in (after, upTo], or null if the very first one is lost. */
  Chunk read(long after, long upTo) {
    ByteArrayOutputStream entries = new ByteArrayOutputStream();
    ByteArrayOutputStream labels = new ByteArrayOutputStream();
    long position = after;
    for (Map.Entry<Long, byte[]> next : transactions.subMap(after, false, upTo, true).entrySet()) {
      if (next.getKey() != position + 1 || entries.size() + labels.size() >= CHUNK_BYTES) {
        break;
      }
      byte[] packed = next.getValue();
      int split = Integer.BYTES + ByteBuffer.wrap(packed).getInt();
      entries.write(packed, Integer.BYTES, split - Integer.BYTES);
      labels.write(packed, split, packed.length - split);
      position++;
    }
    if (position == after) {
      return null;
    }
    furthestRead.accumulateAndGet(position, Math::max);
    return new Chunk(position, entries.toByteArray(), labels.toByteArray());
  }

  /**
   * Wakes the readers that have not reached the needed position, or the furthest position read.
   * Once one replica has answered from there, the client requires that position of all replicas.
   */
  void demand(long needed) {
    long position = Math.max(needed, furthestRead.get());
    if (position > demanded) {
      synchronized (readers) {
        demanded = Math.max(demanded, position);
        readers.notifyAll();
      }
    }
  }

  /** Waits for a transaction after a position, by polling unless {@link #demand} wakes it. */
  void await(long after, long timeoutNanos, Runnable check) throws InterruptedException {
    long end = System.nanoTime() + timeoutNanos;
    for (long left = timeoutNanos; left > 0; left = end - System.nanoTime()) {
      synchronized (readers) {
        if (demanded <= after) {
          TimeUnit.NANOSECONDS.timedWait(readers, Math.min(left, POLL_NANOS));
        }
      }
      if (head > after) {
        return;
      }
      check.run();
    }
  }
}
