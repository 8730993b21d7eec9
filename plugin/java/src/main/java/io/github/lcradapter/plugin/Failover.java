package io.github.lcradapter.plugin;

import io.github.lcradapter.plugin.AskStream.BrokenException;
import io.github.lcradapter.v1.AskResponse;
import java.time.Duration;
import java.util.List;

/**
 * Asks again where that may help. It is safe: questions change nothing, and no part of an answer is
 * used before the last has come.
 */
final class Failover {
  /** Other threads take turns too, so one may meet the same replica several times. */
  private static final int TRIES_PER_REPLICA = 4;

  private Failover() {}

  static List<AskResponse> ask(Link link, Request request) throws SidecarException {
    long start = System.nanoTime();
    Connection connection = link.connection();
    AskStream idle = connection.takeIdleStream();
    Request next = request;
    for (int tries = 1; ; tries++) {
      SidecarException failure;
      boolean outlived = false;
      try {
        return connection.ask(idle == null ? connection.openStream() : idle, next);
      } catch (BrokenException broken) {
        // An idle stream may have outlived its sidecar.
        outlived = idle != null;
        failure = connection.explain(broken.status());
      } catch (SidecarException refused) {
        failure = refused;
      }
      int replicas = connection.replicas();
      if (!outlived
          && (replicas == 1 || tries > TRIES_PER_REPLICA * replicas || !isOfOneReplica(failure))) {
        throw failure;
      }
      connection = link.connection();
      idle = null;
      // The other replicas have had the same time to catch up.
      Duration left = request.call().patience().minusNanos(System.nanoTime() - start);
      next = request.with(request.call().atLeast(), left.isNegative() ? Duration.ZERO : left);
    }
  }

  private static boolean isOfOneReplica(SidecarException failure) {
    return switch (failure.reason()) {
      case UNAVAILABLE, BEHIND, FOREIGN, NOT_COVERED -> true;
      default -> false;
    };
  }
}
