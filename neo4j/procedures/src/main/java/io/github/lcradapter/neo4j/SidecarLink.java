package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Call;
import io.github.lcradapter.plugin.Sidecar;
import io.github.lcradapter.plugin.SidecarException;
import java.time.Duration;
import org.neo4j.configuration.Config;

/** Sends a database's questions to its sidecar, and stops asking for a while after a failure. */
final class SidecarLink implements AutoCloseable {
  /** One question to the sidecar. */
  interface Question<T> {
    T ask(Sidecar sidecar, Call call) throws SidecarException;
  }

  final SidecarSetup setup;
  private final Journal journal;
  private final Duration maxWait;
  private final Duration timeout;
  private final boolean backsOff;
  private final Backoff backoff = new Backoff();

  SidecarLink(SidecarSetup setup, Journal journal, Config config) {
    this.setup = setup;
    this.journal = journal;
    maxWait = config.get(Settings.MAX_WAIT);
    timeout = config.get(Settings.TIMEOUT);
    // Without a fallback, backing off would only fail calls that might have been answered.
    backsOff = config.get(Settings.FALLBACK);
  }

  /** Asks for an answer that is no older than the cache's position. */
  <T> T ask(SetCache cache, Runnable check, Question<T> question) throws CannotAnswerException {
    if (setup.sidecar() == null) {
      throw new CannotAnswerException(setup.description());
    }
    backoff.throwIfActive();
    cache.notCoveredBackoff.throwIfActive();
    journal.demand(cache.position);
    long start = System.nanoTime();
    try {
      return question.ask(
          setup.sidecar(), new Call(journal.version(cache.position), maxWait, timeout, check));
    } catch (SidecarException failure) {
      CannotAnswerException cause = new CannotAnswerException(failure.getMessage());
      if (backsOff) {
        // A type that the sidecar did not load affects only this walk.
        boolean onlyThisWalk = failure.reason() == SidecarException.Reason.NOT_COVERED;
        (onlyThisWalk ? cache.notCoveredBackoff : backoff).begin(cause, start);
      }
      throw cause;
    }
  }

  @Override
  public void close() {
    if (setup.sidecar() != null) {
      setup.sidecar().close();
    }
  }

  /** Keeps a query of many rows from waiting for the same failure in each. */
  static final class Backoff {
    private static final long MIN_NANOS = Duration.ofMillis(100).toNanos();
    private static final long MAX_NANOS = Duration.ofSeconds(30).toNanos();
    private static final int WAIT_FACTOR = 4;

    private record Until(long nanos, CannotAnswerException cause) {}

    private volatile Until until;

    private void begin(CannotAnswerException cause, long waitingSince) {
      long now = System.nanoTime();
      long pause = Math.min(MAX_NANOS, MIN_NANOS + WAIT_FACTOR * (now - waitingSince));
      until = new Until(now + pause, cause);
    }

    private void throwIfActive() throws CannotAnswerException {
      Until current = until;
      if (current != null && System.nanoTime() - current.nanos < 0) {
        throw current.cause;
      }
    }
  }
}
