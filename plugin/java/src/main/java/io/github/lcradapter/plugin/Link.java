package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskResponse;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Sends questions to a sidecar, with retries. Subclasses keep the connection up. */
abstract class Link {
  // All threads share one round robin, so a thread may get the same replica several times.
  private static final int TRIES_PER_REPLICA = 4;

  /** Returns the current connection, or throws at once if there is none. */
  abstract Connection connection() throws SidecarException;

  abstract OptionalLong pid();

  abstract void close();

  /**
   * Asks, and after a failure retries on a new stream or another replica. That is safe, since
   * questions change nothing and no part of an answer is used before the last one has arrived.
   */
  List<AskResponse> ask(Request request) throws SidecarException {
    long start = System.nanoTime();
    Connection connection = connection();
    AskStream idle = connection.takeIdleStream();
    Request next = request;
    for (int tries = 1; ; tries++) {
      try {
        return connection.ask(idle == null ? new AskStream(connection) : idle, next);
      } catch (SidecarException failure) {
        // The sidecar may have been restarted while the stream was idle.
        boolean staleStream = idle != null && idle.broken;
        if (!staleStream && !shouldTryAnotherReplica(failure, tries, connection.replicas())) {
          throw failure;
        }
      }
      connection = connection();
      idle = null;
      // The other replicas have had the same time to catch up.
      Duration left = request.call().patience().minusNanos(System.nanoTime() - start);
      next = request.with(request.call().atLeast(), left.isNegative() ? Duration.ZERO : left);
    }
  }

  private static boolean shouldTryAnotherReplica(
      SidecarException failure, int tries, int replicas) {
    return switch (failure.reason()) {
      case UNAVAILABLE, BEHIND, FOREIGN, NOT_COVERED ->
          replicas > 1 && tries <= TRIES_PER_REPLICA * replicas;
      default -> false;
    };
  }
}
