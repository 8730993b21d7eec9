package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.grpc.CallOptions;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A long-lived Ask stream, which carries one question after another. */
final class AskStream extends RpcStream<AskRequest, AskResponse> {
  // Half of the interval that Call.check promises, since a thread may wake late.
  private static final long CHECK_NANOS = MILLISECONDS.toNanos(25);

  final long openedAt = System.nanoTime();

  /** Whether {@link #exchange} failed because the stream ended before the answer did. */
  boolean broken;

  AskStream(Connection connection) {
    super(connection, ReachabilityServiceGrpc.getAskMethod(), CallOptions.DEFAULT);
  }

  /** Whether the stream is open, and has no message that could be mistaken for the next answer. */
  boolean isReusable() {
    return endStatus == null && received.isEmpty();
  }

  /** Ends the stream, which also stops the sidecar's work. */
  void discard() {
    cancel("the host gave up the stream");
  }

  /** Returns all parts of the answer. After any exception the stream must be discarded. */
  List<AskResponse> exchange(Request request) throws SidecarException {
    Call call = request.call();
    Request.Encoder unsent = request.new Encoder();
    List<AskResponse> answer = new ArrayList<>(1);
    long timeout = nanos(call.timeout());
    long maxSilence = timeout + nanos(call.patience());
    long lastProgress = System.nanoTime();
    long lastCheck = lastProgress;
    for (boolean first = true; ; first = false) {
      if (Thread.currentThread().isInterrupted()) {
        throw Failures.interrupted();
      }
      long now = System.nanoTime();
      if (now - lastCheck >= CHECK_NANOS) {
        call.check().run();
        lastCheck = now;
      }
      // Read the status first, or a last message could arrive between the two reads and be missed.
      Status end = endStatus;
      AskResponse part = received.poll();
      if (part != null) {
        answer.add(part);
        if (unsent.hasNext()) {
          throw answeredEarly(part);
        }
        if (!part.getMore()) {
          return answer;
        }
        lastProgress = now;
        maxSilence = timeout;
      } else if (end != null) {
        broken = true;
        throw connection.explain(end);
      } else if (unsent.hasNext() && (first || canSend())) {
        send(unsent.next());
        lastProgress = now;
      } else if (now - lastProgress >= maxSilence) {
        throw new SidecarException(
            Reason.TIMEOUT,
            "the sidecar sent nothing for " + NANOSECONDS.toMillis(maxSilence) + " ms");
      } else {
        // Spinning first is slower with few cores, since the answer needs two other threads.
        awaitEvent(Math.min(maxSilence - (now - lastProgress), CHECK_NANOS - (now - lastCheck)));
      }
    }
  }

  private static SidecarException answeredEarly(AskResponse part) {
    return part.hasFailure()
        ? Failures.of(part.getFailure())
        : new SidecarException(Reason.FAILED, "the sidecar answered before the question ended");
  }

  /** Converts to nanoseconds, capped so that the sum of two results cannot overflow. */
  static long nanos(Duration duration) {
    return Math.max(0, Math.min(NANOSECONDS.convert(duration), Long.MAX_VALUE / 4));
  }
}
