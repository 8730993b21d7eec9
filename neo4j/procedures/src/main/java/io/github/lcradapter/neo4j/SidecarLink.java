package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Call;
import io.github.lcradapter.plugin.Sidecar;
import io.github.lcradapter.plugin.SidecarException;
import java.time.Duration;
import org.neo4j.configuration.Config;

/** A database's way to its sidecar, which after a failure stays shut for a while. */
final class SidecarLink implements AutoCloseable {
  /** One question to the sidecar. */
  interface Question<T> {
    T ask(Sidecar sidecar, Call call) throws SidecarException;
  }

  private final Sidecars.Opened opened;
  private final Journal journal;
  private final Duration maxWait;
  private final Duration timeout;
  private final boolean pauses;
  private final Pause pause = new Pause();

  SidecarLink(Sidecars.Opened opened, Journal journal, Config config) {
    this.opened = opened;
    this.journal = journal;
    maxWait = config.get(Settings.MAX_WAIT);
    timeout = config.get(Settings.TIMEOUT);
    // Without a fallback, a pause would only fail calls that might have been answered.
    pauses = config.get(Settings.FALLBACK);
  }

  Sidecars.Opened opened() {
    return opened;
  }

  /** Asks for an answer that is no older than the memo's position. */
  <T> T ask(Memo memo, Runnable check, Question<T> question) throws Unanswered {
    if (opened.sidecar() == null) {
      throw new Unanswered(opened.description());
    }
    pause.check();
    memo.uncovered.check();
    journal.demand(memo.position);
    long start = System.nanoTime();
    try {
      return question.ask(
          opened.sidecar(), new Call(journal.version(memo.position), maxWait, timeout, check));
    } catch (SidecarException failure) {
      Unanswered unanswered = new Unanswered(failure.getMessage());
      if (pauses) {
        (failure.reason() == SidecarException.Reason.NOT_COVERED ? memo.uncovered : pause)
            .begin(unanswered, start);
      }
      throw unanswered;
    }
  }

  @Override
  public void close() {
    if (opened.sidecar() != null) {
      opened.sidecar().close();
    }
  }

  /** Keeps a query of many rows from waiting for the same failure in each. */
  static final class Pause {
    private static final long LEAST = Duration.ofMillis(100).toNanos();
    private static final long MOST = Duration.ofSeconds(30).toNanos();
    private static final int TIMES_THE_WAIT = 4;

    private record Until(long nanos, Unanswered cause) {}

    private volatile Until until;

    private void begin(Unanswered cause, long waitingSince) {
      long now = System.nanoTime();
      until = new Until(now + Math.min(MOST, LEAST + TIMES_THE_WAIT * (now - waitingSince)), cause);
    }

    private void check() throws Unanswered {
      Until current = until;
      if (current != null && System.nanoTime() - current.nanos < 0) {
        throw current.cause;
      }
    }
  }
}
