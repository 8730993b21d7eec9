package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.grpc.CallOptions;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.time.Duration;
import java.util.Iterator;

/** A stream that sends a question in parts, and waits for the answer as a {@link Call} says. */
abstract class QuestionStream<Q, R> extends RpcStream<Q, R> {
  // Half of the interval that Call.check promises, since a thread may wake late.
  private static final long CHECK_NANOS = MILLISECONDS.toNanos(25);

  QuestionStream(Connection connection, MethodDescriptor<Q, R> method, int window) {
    super(connection, method, CallOptions.DEFAULT, window);
  }

  /** Takes a part of the answer, and returns whether that ends the exchange. */
  abstract boolean take(R part, boolean questionIsSent) throws SidecarException;

  /** Takes the end of the stream, and throws unless the answer is whole. */
  abstract void end(Status status) throws SidecarException;

  /** Runs once the last part of the question has been sent. */
  void onQuestionSent() {}

  /** After any exception the stream must be discarded. */
  final void exchange(Call call, Iterator<Q> unsent) throws SidecarException {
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
      R part = received.poll();
      if (part != null) {
        if (take(part, !unsent.hasNext())) {
          return;
        }
        // The time that the caller took over the part is not the sidecar's silence.
        lastProgress = System.nanoTime();
        maxSilence = timeout;
      } else if (end != null) {
        end(end);
        return;
      } else if (unsent.hasNext() && (first || canSend())) {
        send(unsent.next());
        if (!unsent.hasNext()) {
          onQuestionSent();
        }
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

  /** Ends the stream, which also stops the sidecar's work. */
  void discard() {
    cancel("the host gave up the stream");
  }

  static SidecarException answeredEarly() {
    return new SidecarException(Reason.FAILED, "the sidecar answered before the question ended");
  }

  /** Converts to nanoseconds, capped so that the sum of two results cannot overflow. */
  static long nanos(Duration duration) {
    return Math.max(0, Math.min(NANOSECONDS.convert(duration), Long.MAX_VALUE / 4));
  }
}
