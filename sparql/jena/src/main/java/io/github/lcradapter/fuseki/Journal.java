package io.github.lcradapter.fuseki;

import java.util.ArrayList;
import java.util.List;

/** The commits that the feeder has not sent yet. Writers never wait for the feeder. */
final class Journal {
  // Bounds the memory that unsent commits take.
  private static final int MAX_CHANGES = 1_000_000;

  /** The changes between two snapshots. */
  record Entry(Snapshot before, Snapshot after, List<QuadState> changes) {}

  /** Some commits are missing from the journal, so the dataset must be loaded again. */
  static final class GapException extends Exception {
    private static final long serialVersionUID = 1L;

    GapException(String why) {
      super(why);
    }
  }

  private List<Entry> entries = new ArrayList<>();
  private long size;
  // Why commits are not being recorded, or null while they are.
  private String gap = "nothing is recorded yet";

  /** Empties the journal, and records every commit from now on. */
  synchronized void start() {
    stop(null);
  }

  /** Empties the journal, and records nothing until the next start. */
  synchronized void stop(String why) {
    gap = why;
    entries = new ArrayList<>();
    size = 0;
    notifyAll();
  }

  synchronized void append(Entry entry) {
    if (gap != null) {
      return;
    }
    entries.add(entry);
    notifyAll();
    size += 1 + entry.changes().size();
    if (size > MAX_CHANGES) {
      stop("the sidecar has fallen too far behind");
    }
  }

  synchronized void requireNoGap() throws GapException {
    if (gap != null) {
      throw new GapException(gap);
    }
  }

  /** Removes and returns all entries. If there are none, it first waits up to the given time. */
  synchronized List<Entry> take(long waitMillis) throws GapException, InterruptedException {
    if (entries.isEmpty() && gap == null) {
      wait(waitMillis);
    }
    requireNoGap();
    List<Entry> taken = entries;
    start();
    return taken;
  }
}
