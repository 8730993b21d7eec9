package io.github.lcradapter.plugin;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskResponse;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;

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
      next = request.with(withPatienceLeft(request.call(), start));
    }
  }

  <T> Summary stream(Call call, NamedRequest<?, ?, T> request, Consumer<? super T> each)
      throws SidecarException {
    return stream(call, Version.ANY, request, each);
  }

  /**
   * Passes the results of one attempt to each, and none of any other.
   *
   * @param seen a version that has answered before, which the answer must not be older than
   */
  final <T> Summary stream(
      Call call, Version seen, NamedRequest<?, ?, T> request, Consumer<? super T> each)
      throws SidecarException {
    long start = System.nanoTime();
    Call next = call;
    for (int tries = 1; ; tries++) {
      ResultStream<?, ?, T> stream = new ResultStream<>(connection(), request, each);
      try {
        Summary summary = stream.ask(next);
        // The sidecar cannot see to this if the call names an earlier epoch.
        if (seen.isAfter(summary.version())) {
          throw new SidecarException(
              Reason.BEHIND,
              "the sidecar is at " + summary.version().token() + ", before " + seen.token());
        }
        remember(summary.version());
        stream.deliver();
        return summary;
      } catch (SidecarException failure) {
        if (stream.hasDelivered()) {
          throw Failures.brokeOff(failure);
        }
        if (!shouldTryAnotherReplica(failure, tries, stream.connection.replicas())) {
          throw failure;
        }
      }
      next = withPatienceLeft(call, start);
    }
  }

  /** Takes the version that has answered. */
  void remember(Version answered) {}

  /** The other replicas have had the same time to catch up as the one that was asked. */
  private static Call withPatienceLeft(Call call, long start) {
    Duration left = call.patience().minusNanos(System.nanoTime() - start);
    return call.with(call.atLeast(), left.isNegative() ? Duration.ZERO : left);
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
