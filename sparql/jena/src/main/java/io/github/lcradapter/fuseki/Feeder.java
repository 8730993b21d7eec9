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

/** Keeps a child's graph up to date, on a thread of its own. */
final class Feeder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("lcr-adapter");
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 10_000;
  private static final long IDLE_MILLIS = 250;
  // Deleted nodes keep their numbers until the dataset is read anew.
  private static final int SPARE_NUMBERS = 100_000;

  private final JournaledDataset dataset;
  private final Settings settings;
  private final FedSidecar sidecar;
  // An interrupt in the middle of a read would close TDB2's files.
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread = new Thread(this::run, "lcr-feeder");

  private volatile Head head;
  private volatile boolean doubted;
  private volatile boolean loading;
  private String logged = "";
  // Grows while loads fail, since each reads the dataset.
  private long pauseMillis = FIRST_PAUSE_MILLIS;

  Feeder(JournaledDataset dataset, Settings settings) {
    this.dataset = dataset;
    this.settings = settings;
    this.sidecar = FedSidecar.launch(settings.launch(), new Log());
    thread.setDaemon(true);
    thread.start();
  }

  FedSidecar sidecar() {
    return sidecar;
  }

  /** Returns null while there is no sidecar to ask. */
  Head head() {
    return doubted ? null : head;
  }

  boolean isLoading() {
    return loading;
  }

  /** Keeps questions away from a child that may hang, until it has taken a change. */
  void doubt() {
    doubted = true;
  }

  @Override
  public void close() {
    closing.countDown();
    sidecar.close();
    dataset.journal().interrupt("the dataset is closed");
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
      head = null;
      loading = false;
      dataset.journal().interrupt("no sidecar follows it");
    }
  }

  private void report(Consumer<String> log, String line) {
    if (closing.getCount() > 0 && !line.equals(logged)) {
      log.accept(logged = line);
    }
  }

  private void load(Feed feed) throws SidecarException, Journal.GapException {
    long started = System.nanoTime();
    loading = true;
    pauseMillis = Math.min(2 * pauseMillis, LONGEST_PAUSE_MILLIS);
    Numbering numbering = new Numbering();
    // A commit between these two lines is both read and recorded, and follow skips it.
    dataset.journal().restart();
    dataset.begin(TxnType.READ);
    Stamp stamp = dataset.stamp();
    long quads = 0;
    try {
      for (Node predicate :
          settings.predicates().isEmpty() ? Set.of(Node.ANY) : settings.predicates()) {
        for (Iterator<Quad> found = dataset.find(Node.ANY, Node.ANY, predicate, Node.ANY);
            found.hasNext(); ) {
          numbering.send(new Fact(found.next(), true), feed);
          if (++quads % 4096 == 0) {
            dataset.journal().requireWhole();
          }
        }
      }
    } finally {
      dataset.end();
    }
    head = new Head(numbering, feed.commit(), stamp, stamp);
    loading = doubted = false;
    pauseMillis = FIRST_PAUSE_MILLIS;
    report(
        LOG::info,
        "fed the sidecar "
            + quads
            + " quads in "
            + (System.nanoTime() - started) / 1_000_000
            + " ms");
  }

  /** Ends only with an exception. */
  private void follow(Feed feed)
      throws SidecarException, Journal.GapException, InterruptedException {
    long most = 2L * head.numbering().size() + SPARE_NUMBERS;
    while (head.numbering().size() <= most) {
      List<Journal.Entry> entries = dataset.journal().take(IDLE_MILLIS);
      feed.requireOpen();
      if (entries.isEmpty()) {
        dataset.markJournal();
      } else {
        advance(entries, feed);
      }
    }
    throw new Journal.GapException("it has gained many nodes, and may have lost as many");
  }

  private void advance(List<Journal.Entry> entries, Feed feed)
      throws SidecarException, Journal.GapException {
    Numbering numbering = head.numbering();
    Stamp first = head.first();
    Stamp last = head.last();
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
      for (Fact fact : entry.facts()) {
        if (numbering.send(fact, feed)) {
          changed = true;
          first = last;
        }
      }
    }
    Version version = head.version();
    if (changed || doubted) {
      version = feed.commit();
      doubted = false;
    }
    head = new Head(numbering, version, first, last);
  }

  private static final class Log implements SidecarLog {
    @Override
    public void info(String line) {
      LOG.info(line);
    }

    @Override
    public void warn(String line) {
      LOG.warn(line);
    }
  }
}
