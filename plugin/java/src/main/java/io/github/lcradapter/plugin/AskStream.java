package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.AskResponse;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;

/**
 * One long-lived Ask stream, for one thread at a time. The network thread hands each message
 * straight to the thread that waits for it.
 */
final class AskStream extends ClientCall.Listener<AskResponse> {
  static final Status CLOSED = Status.UNAVAILABLE.withDescription("the connection is closed");

  // Half of what Call promises, since a thread may be woken late.
  private static final long CHECK_NANOS = MILLISECONDS.toNanos(25);

  /** The stream ended before the answer did. */
  static final class BrokenException extends Exception {
    private static final long serialVersionUID = 1L;
    private final transient Status status;

    BrokenException(Status status) {
      super(null, null, false, false);
      this.status = status;
    }

    Status status() {
      return status;
    }
  }

  private final ClientCall<AskRequest, AskResponse> stream;
  private final Queue<AskResponse> received = new ConcurrentLinkedQueue<>();
  private final long opened = System.nanoTime();
  private volatile Thread waiter;
  private volatile Status ended;

  private AskStream(ClientCall<AskRequest, AskResponse> stream) {
    this.stream = stream;
  }

  static AskStream open(ClientCall<AskRequest, AskResponse> stream) {
    AskStream listener = new AskStream(stream);
    listener.submit(() -> stream.start(listener, new Metadata()));
    // An answer is kept whole anyway, and asking for each message would wake the network thread.
    listener.submit(() -> stream.request(Integer.MAX_VALUE));
    return listener;
  }

  /** Whether the stream is open, and holds nothing that could pass for the next answer. */
  boolean isClean() {
    return ended == null && received.isEmpty();
  }

  long ageNanos() {
    return System.nanoTime() - opened;
  }

  /** Also stops the sidecar's work. */
  void cancel() {
    if (ended == null) {
      submit(() -> stream.cancel("the host gave up the stream", null));
    }
  }

  /** The network thread ends with its connection, which can happen at any moment of a call. */
  private void submit(Runnable operation) {
    try {
      operation.run();
    } catch (RejectedExecutionException e) {
      ended = CLOSED;
    }
  }

  /** Returns all parts of the answer. After any exception the stream must be cancelled. */
  List<AskResponse> exchange(Request request) throws SidecarException, BrokenException {
    Call call = request.call();
    Request.Parts unsent = request.parts();
    List<AskResponse> answer = new ArrayList<>(1);
    long timeout = nanos(call.timeout());
    long allowed = timeout + nanos(call.patience());
    long progressed = System.nanoTime();
    long checked = progressed;
    waiter = Thread.currentThread();
    try {
      for (boolean first = true; ; first = false) {
        if (Thread.currentThread().isInterrupted()) {
          throw Failures.interrupted();
        }
        long now = System.nanoTime();
        if (now - checked >= CHECK_NANOS) {
          call.check().run();
          checked = now;
        }
        // Read before the queue, which is complete once the stream has ended.
        Status end = ended;
        AskResponse part = received.poll();
        if (part != null) {
          answer.add(part);
          if (unsent.hasNext()) {
            throw early(part);
          }
          if (!part.getMore()) {
            return answer;
          }
          progressed = now;
          allowed = timeout;
        } else if (end != null) {
          throw new BrokenException(end);
        } else if (unsent.hasNext() && (first || stream.isReady())) {
          submit(() -> stream.sendMessage(unsent.next()));
          progressed = now;
        } else if (now - progressed >= allowed) {
          throw new SidecarException(
              Reason.TIMEOUT,
              "the sidecar sent nothing for " + NANOSECONDS.toMillis(allowed) + " ms");
        } else {
          // Spinning first is slower where cores are few: the answer needs two other threads.
          LockSupport.parkNanos(
              this, Math.min(allowed - (now - progressed), CHECK_NANOS - (now - checked)));
        }
      }
    } finally {
      waiter = null;
    }
  }

  private static SidecarException early(AskResponse part) {
    return part.hasFailure()
        ? Failures.of(part.getFailure())
        : new SidecarException(Reason.FAILED, "the sidecar answered before the question ended");
  }

  /** Saturates low enough that two of these can be added. */
  static long nanos(Duration duration) {
    return Math.max(0, Math.min(NANOSECONDS.convert(duration), Long.MAX_VALUE / 4));
  }

  @Override
  public void onMessage(AskResponse part) {
    received.add(part);
    LockSupport.unpark(waiter);
  }

  @Override
  public void onReady() {
    LockSupport.unpark(waiter);
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    ended = status;
    LockSupport.unpark(waiter);
  }
}
