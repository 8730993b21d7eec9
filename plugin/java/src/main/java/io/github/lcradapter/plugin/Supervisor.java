package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import java.io.IOException;
import java.time.Duration;
import java.util.OptionalLong;
import java.util.concurrent.CountDownLatch;

/** The link to a child of this process: one thread that starts it, and again whenever it ends. */
final class Supervisor implements Link {
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 10_000;
  // A child that lived this long was not failing at its start.
  private static final long STABLE_MILLIS = 60_000;

  private final Launch launch;
  private final SidecarLog log;
  private final Duration handshakeTime;
  // Interrupting the thread instead could hit it inside the host's log, and close that log's file.
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread;
  private volatile Child child;
  private volatile Connection connection;
  private volatile String trouble = "the sidecar is starting";

  Supervisor(Launch launch, SidecarLog log, Duration handshakeTime) {
    this.launch = launch;
    this.log = new GuardedLog(log);
    this.handshakeTime = handshakeTime;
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
          trouble = "cannot launch " + launch.binary() + ": " + e.getMessage();
        }
        if (NANOSECONDS.toMillis(System.nanoTime() - started) >= STABLE_MILLIS) {
          pause = FIRST_PAUSE_MILLIS;
        }
        if (!isClosed() && !trouble.equals(logged)) {
          logged = trouble;
          log.warn(trouble + "; trying again");
        }
        closing.await(pause, MILLISECONDS);
        pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
      }
    } catch (InterruptedException e) {
      trouble = "the thread that launches the sidecar was interrupted";
    }
  }

  /** Returns when a child that had shaken hands has ended. */
  private void runChild() throws IOException, InterruptedException {
    try (Child running = Child.start(launch, log)) {
      child = running;
      if (isClosed()) {
        return;
      }
      Remote socket = new Remote(running.awaitAddress(handshakeTime), "", false, null);
      Connection opened = new Connection(socket, state -> {});
      try {
        connection = opened;
        log.info("launched " + launch.binary() + " as process " + running.pid().orElse(0));
        trouble = "the sidecar " + running.awaitExit();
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
  public Connection connection() throws SidecarException {
    Connection current = connection;
    if (isClosed()) {
      throw Failures.closed();
    }
    if (current == null) {
      throw new SidecarException(Reason.UNAVAILABLE, trouble);
    }
    return current;
  }

  @Override
  public OptionalLong pid() {
    Child current = child;
    return current == null ? OptionalLong.empty() : current.pid();
  }

  @Override
  public void close() {
    closing.countDown();
    Child current = child;
    if (current != null) {
      current.close();
    }
    Daemons.await(() -> thread.join(15_000));
  }
}
