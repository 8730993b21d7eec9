package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;

/** A gRPC call for one thread at a time. The network thread queues messages and wakes it. */
class RpcStream<Q, R> extends ClientCall.Listener<R> {
  /**
   * The window of a call that keeps all messages: asking for each would wake the network thread.
   */
  static final int ALL_MESSAGES = Integer.MAX_VALUE;

  final Connection connection;
  final Queue<R> received = new ConcurrentLinkedQueue<>();

  /** Null while the call is open. Once it is set, {@link #received} gets no more messages. */
  volatile Status endStatus;

  private final ClientCall<Q, R> call;
  private final Semaphore events = new Semaphore(0);

  RpcStream(Connection connection, MethodDescriptor<Q, R> method, CallOptions options) {
    this(connection, method, options, ALL_MESSAGES);
  }

  /**
   * Receives as many messages as the window says, and one more for each {@link #requestMessage}.
   */
  RpcStream(Connection connection, MethodDescriptor<Q, R> method, CallOptions options, int window) {
    this.connection = connection;
    call = connection.channel().newCall(method, options);
    submit(() -> call.start(this, new Metadata()));
    submit(() -> call.request(window));
  }

  void requestMessage() {
    submit(() -> call.request(1));
  }

  boolean canSend() {
    return endStatus == null && call.isReady();
  }

  void send(Q message) {
    submit(() -> call.sendMessage(message));
  }

  void closeSend() {
    submit(call::halfClose);
  }

  void cancel(String reason) {
    submit(() -> call.cancel(reason, null));
  }

  /** Waits for a message, room to send or the call's end. Returns false on a timeout. */
  boolean awaitEvent(long nanos) throws SidecarException {
    try {
      boolean signalled = events.tryAcquire(nanos, NANOSECONDS);
      events.drainPermits();
      return signalled;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.interrupted();
    }
  }

  private void submit(Runnable operation) {
    if (endStatus == null && !connection.runIfOpen(operation)) {
      onClose(Status.UNAVAILABLE.withDescription("the connection is closed"), null);
    }
  }

  @Override
  public void onMessage(R message) {
    received.add(message);
    events.release();
  }

  @Override
  public void onReady() {
    events.release();
  }

  @Override
  public void onClose(Status status, Metadata trailers) {
    endStatus = status;
    events.release();
  }
}
