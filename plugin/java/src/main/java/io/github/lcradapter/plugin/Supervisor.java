package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;

/** The link to a child of this process: a thread starts it, and restarts it when it exits. */
final class Supervisor extends Link {
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long MAX_PAUSE_MILLIS = 10_000;
  // After a child has run this long, the pause before a restart is reset.
  private static final long STABLE_MILLIS = 60_000;

  private final Launch launch;
  private final SidecarLog log;
  private final Duration handshakeTimeout;
  // Used instead of an interrupt, which during a write to the host's log could close the log file.
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread;
  private volatile Child child;
  private volatile Connection connection;
  private volatile String problem = "the sidecar is starting";

  Supervisor(Launch launch, SidecarLog log, Duration handshakeTimeout) {
    this.launch = launch;
    this.log = SidecarLog.of(line -> log.info(line), line -> log.warn(line));
    this.handshakeTimeout = handshakeTimeout;
    this.thread = Daemons.start("supervisor", this::supervise);
  }

  private void supervise() {
    long pause = FIRST_PAUSE_MILLIS;
    String logged = "";
    try {
      while (!isClosed()) {
        long started = System.nanoTime();
        try {
          runChild();
          logged = "";
        } catch (IOException | RuntimeException e) {
          problem = "cannot launch " + launch.binary() + ": " + e.getMessage();
        }
        if (NANOSECONDS.toMillis(System.nanoTime() - started) >= STABLE_MILLIS) {
          pause = FIRST_PAUSE_MILLIS;
        }
        if (!isClosed() && !problem.equals(logged)) {
          logged = problem;
          log.warn(problem + "; trying again");
        }
        closing.await(pause, MILLISECONDS);
        pause = Math.min(2 * pause, MAX_PAUSE_MILLIS);
      }
    } catch (InterruptedException e) {
      problem = "the thread that launches the sidecar was interrupted";
    }
  }

  /** Runs one child until it exits. Throws if it does not complete the handshake. */
  private void runChild() throws IOException, InterruptedException {
    try (Child running = new Child(launch, log)) {
      child = running;
      if (isClosed()) {
        return;
      }
      Remote socket = new Remote(running.awaitAddress(handshakeTimeout), "", false, null);
      Connection opened = new Connection(socket, state -> {});
      try {
        connection = opened;
        log.info("launched " + launch.binary() + " as process " + running.pid().orElse(0));
        problem = "the sidecar " + running.awaitExit();
      } finally {
        connection = null;
        opened.close();
      }
    }
  }

  private boolean isClosed() {
    return closing.getCount() == 0;
  }

  @Override
  Connection connection() throws SidecarException {
    Connection current = connection;
    if (isClosed()) {
      throw Failures.closed();
    }
    if (current == null) {
      throw new SidecarException(Reason.UNAVAILABLE, problem);
    }
    return current;
  }

  @Override
  OptionalLong pid() {
    Child current = child;
    return current == null ? OptionalLong.empty() : current.pid();
  }

  @Override
  void close() {
    closing.countDown();
    Child current = child;
    if (current != null) {
      current.close();
    }
    Daemons.await(() -> thread.join(15_000));
  }
}
