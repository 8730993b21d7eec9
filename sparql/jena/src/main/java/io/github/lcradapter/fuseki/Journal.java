package io.github.lcradapter.fuseki;

import java.util.ArrayList;
import java.util.List;

/** The commits that the feeder has yet to send. A writer never waits for it. */
final class Journal {
  // Bounds the heap that waits here.
  private static final int MOST_FACTS = 1_000_000;

  /** The facts that lead from one state to another. */
  record Entry(Stamp before, Stamp after, List<Fact> facts) {}

  /** The journal does not lead from the sidecar's graph to the dataset's. */
  static final class GapException extends Exception {
    private static final long serialVersionUID = 1L;

    GapException(String why) {
      super(why);
    }
  }

  private List<Entry> entries = new ArrayList<>();
  private long size;
  // Null while every commit is recorded.
  private String gap = "nothing is recorded yet";

  /** Records every commit from now on. */
  synchronized void restart() {
    interrupt(null);
  }

  /** Records nothing until the next restart. */
  synchronized void interrupt(String why) {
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
    if ((size += 1 + entry.facts().size()) > MOST_FACTS) {
      interrupt("the sidecar has fallen too far behind");
    }
  }

  synchronized void requireWhole() throws GapException {
    if (gap != null) {
      throw new GapException(gap);
    }
  }

  /** Returns all entries, which are none if the wait passes without a commit. */
  synchronized List<Entry> take(long waitMillis) throws GapException, InterruptedException {
    if (entries.isEmpty() && gap == null) {
      wait(waitMillis);
    }
    requireWhole();
    List<Entry> taken = entries;
    restart();
    return taken;
  }
}
