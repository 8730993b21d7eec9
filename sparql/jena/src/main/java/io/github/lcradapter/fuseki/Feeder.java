package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.FedSidecar;
import io.github.lcradapter.plugin.Feed;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.SidecarLog;
import io.github.lcradapter.plugin.Version;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.jena.graph.Node;
import org.apache.jena.query.TxnType;
import org.apache.jena.sparql.core.Quad;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the dataset and then each commit to the sidecar, on a background thread. */
final class Feeder implements AutoCloseable {
  /** The sidecar's version, and the range of snapshots that have exactly that version's edges. */
  record State(Numbering numbering, Version version, Snapshot first, Snapshot last) {
    boolean covers(Snapshot snapshot) {
      return first.isNoLaterThan(snapshot) && snapshot.isNoLaterThan(last);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger("lcr-adapter");
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long MAX_PAUSE_MILLIS = 10_000;
  private static final long IDLE_MILLIS = 250;
  // Deleted nodes keep their numbers until the dataset is loaded again.
  private static final int SPARE_NUMBERS = 100_000;

  private final JournaledDataset dataset;
  final FedSidecar sidecar;
  // Used instead of an interrupt, which during a read would close TDB2's files.
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread = new Thread(this::run, "lcr-feeder");

  private volatile State state;
  private volatile boolean unresponsive;
  private volatile boolean loading;
  private String logged = "";
  // Grows while loads fail, since each attempt reads the whole dataset.
  private long pauseMillis = FIRST_PAUSE_MILLIS;

  Feeder(JournaledDataset dataset) {
    this.dataset = dataset;
    sidecar = FedSidecar.launch(dataset.settings.launch(), SidecarLog.of(LOG::info, LOG::warn));
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns null while there is no sidecar to ask. */
  State state() {
    return unresponsive ? null : state;
  }

  boolean isLoading() {
    return loading;
  }

  /** Stops questions to a child that may be hung, until it acknowledges a commit. */
  void markUnresponsive() {
    unresponsive = true;
  }

  @Override
  public void close() {
    closing.countDown();
    sidecar.close();
    dataset.journal.stop("the dataset is closed");
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      do {
        feedEpoch();
      } while (!closing.await(pauseMillis, TimeUnit.MILLISECONDS));
    } catch (InterruptedException e) {
      LOG.error("the sidecar is out of use, since its feeder was interrupted");
    } catch (OutOfMemoryError e) {
      LOG.error(
          "the sidecar is out of use, since the heap is full: raise -Xmx, or set lcr:predicate");
    } finally {
      sidecar.close();
    }
  }

  private void feedEpoch() throws InterruptedException {
    Feed feed;
    try {
      feed = sidecar.feed("jena");
    } catch (SidecarException noChild) {
      // Its supervisor has logged why.
      return;
    }
    try (feed) {
      load(feed);
      follow(feed);
    } catch (Journal.GapException e) {
      report(LOG::info, "reading the dataset anew: " + e.getMessage());
    } catch (SidecarException | RuntimeException e) {
      report(LOG::warn, "Jena evaluates all paths until the sidecar is fed again: " + e);
    } finally {
      state = null;
      loading = false;
      dataset.journal.stop("no sidecar follows it");
    }
  }

  private void report(Consumer<String> log, String line) {
    if (closing.getCount() > 0 && !line.equals(logged)) {
      logged = line;
      log.accept(line);
    }
  }

  private void load(Feed feed) throws SidecarException, Journal.GapException {
    long started = System.nanoTime();
    loading = true;
    pauseMillis = Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS);
    Numbering numbering = new Numbering();
    Set<Node> predicates = dataset.settings.predicates();
    // A commit between these two lines is both loaded and journaled, and advance skips it.
    dataset.journal.start();
    dataset.begin(TxnType.READ);
    Snapshot snapshot = dataset.snapshot();
    long quads = 0;
    try {
      for (Node predicate : predicates.isEmpty() ? Set.of(Node.ANY) : predicates) {
        for (Iterator<Quad> found = dataset.find(Node.ANY, Node.ANY, predicate, Node.ANY);
            found.hasNext(); ) {
          numbering.send(new QuadState(found.next(), true), feed);
          quads++;
          if (quads % 4096 == 0) {
            dataset.journal.requireNoGap();
          }
        }
      }
    } finally {
      dataset.end();
    }
    state = new State(numbering, feed.commit(), snapshot, snapshot);
    unresponsive = false;
    loading = false;
    pauseMillis = FIRST_PAUSE_MILLIS;
    long millis = (System.nanoTime() - started) / 1_000_000;
    report(LOG::info, "fed the sidecar " + quads + " quads in " + millis + " ms");
  }

  /** Sends commits until an exception makes a new load necessary. */
  private void follow(Feed feed)
      throws SidecarException, Journal.GapException, InterruptedException {
    long maxNumbers = 2L * state.numbering().size() + SPARE_NUMBERS;
    while (state.numbering().size() <= maxNumbers) {
      List<Journal.Entry> entries = dataset.journal.take(IDLE_MILLIS);
      feed.requireOpen();
      if (entries.isEmpty()) {
        dataset.appendCurrentSnapshot();
      } else {
        advance(entries, feed);
      }
    }
    throw new Journal.GapException("it has gained many nodes, and may have lost as many");
  }

  private void advance(List<Journal.Entry> entries, Feed feed)
      throws SidecarException, Journal.GapException {
    Numbering numbering = state.numbering();
    Snapshot first = state.first();
    Snapshot last = state.last();
    boolean changed = false;
    for (Journal.Entry entry : entries) {
      if (entry.after().isNoLaterThan(last)) {
        continue;
      }
      if (!entry.before().isNoLaterThan(last)) {
        throw new Journal.GapException(
            "it was compacted, or written to by other means than this lcr:Dataset");
      }
      last = entry.after();
      for (QuadState change : entry.changes()) {
        if (numbering.send(change, feed)) {
          changed = true;
          first = last;
        }
      }
    }
    Version version = state.version();
    if (changed || unresponsive) {
      version = feed.commit();
      unresponsive = false;
    }
    state = new State(numbering, version, first, last);
  }
}
