package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.github.lcradapter.v1.StatusRequest;
import io.github.lcradapter.v1.StatusResponse;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.SingleThreadIoEventLoop;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import java.time.Duration;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Consumer;

/** The gRPC channels to a sidecar or its replicas, with their threads and idle streams. */
final class Connection {
  private static final int MAX_IDLE_STREAMS = 256;
  private static final long RECONNECT_MILLIS = 250;

  /** Streams are replaced this often, since gRPC picks a healthy replica only when it opens one. */
  private static final long STREAM_LIFE_NANOS = SECONDS.toNanos(1);

  private final String address;
  private final EventLoopGroup network;
  private final ExecutorService resolver;
  private final Replicas replicas;
  private final ManagedChannel pickFirst;
  // Connects only when there are several replicas.
  private final ManagedChannel roundRobin;
  private final Future<?> reconnecting;
  private final Deque<AskStream> idle = new LinkedBlockingDeque<>(MAX_IDLE_STREAMS);
  // Guards closed. Operations on calls hold the read lock.
  private final StampedLock closeLock = new StampedLock();
  private boolean closed;

  /** The observer gets the channel's state four times a second, on the network thread. */
  Connection(Remote remote, Consumer<ConnectivityState> observer) {
    Channels channels = new Channels(remote);
    // These throw if the settings are bad, so they come before any thread is started.
    NettyChannelBuilder toFirst = channels.pickFirst();
    NettyChannelBuilder toReady = channels.roundRobin();
    replicas = channels.replicas;
    address = remote.address();
    // Not an event loop group: shutting one down starts Netty's global thread, which is no daemon.
    network =
        new SingleThreadIoEventLoop(null, Daemons.named("network"), NioIoHandler.newFactory());
    resolver = Executors.newCachedThreadPool(Daemons.named("resolver"));
    pickFirst = toFirst.eventLoopGroup(network).offloadExecutor(resolver).build();
    roundRobin = toReady.eventLoopGroup(network).offloadExecutor(resolver).build();
    reconnecting =
        network.scheduleWithFixedDelay(
            () -> observer.accept(reconnect()), 0, RECONNECT_MILLIS, MILLISECONDS);
  }

  /** Retries failed connections. gRPC's backoff grows to two minutes and is not configurable. */
  private ConnectivityState reconnect() {
    if (replicas() > 1) {
      roundRobin.getState(true);
      // Always reset, since the channel's state does not show that one of its replicas is down.
      roundRobin.resetConnectBackoff();
    }
    ConnectivityState state = pickFirst.getState(true);
    if (state == ConnectivityState.TRANSIENT_FAILURE) {
      pickFirst.resetConnectBackoff();
    }
    return state;
  }

  int replicas() {
    return replicas.count();
  }

  /** Prefers ready replicas. If there is none, any replica can still report why. */
  Channel channel() {
    return replicas() > 1 && roundRobin.getState(true) != ConnectivityState.TRANSIENT_FAILURE
        ? roundRobin
        : pickFirst;
  }

  StatusResponse status(Duration timeout) throws SidecarException {
    CallOptions options =
        CallOptions.DEFAULT.withDeadlineAfter(QuestionStream.nanos(timeout), NANOSECONDS);
    for (int tries = 1; ; tries++) {
      var call = new RpcStream<>(this, ReachabilityServiceGrpc.getStatusMethod(), options);
      try {
        call.send(StatusRequest.getDefaultInstance());
        call.closeSend();
        while (call.endStatus == null) {
          call.awaitEvent(Long.MAX_VALUE);
        }
      } finally {
        call.cancel("the host gave up the call");
      }
      if (call.endStatus.isOk() && !call.received.isEmpty()) {
        return call.received.remove();
      }
      if (tries >= replicas() || call.endStatus.getCode() != Status.Code.UNAVAILABLE) {
        throw explain(call.endStatus);
      }
    }
  }

  /** Returns null if no idle stream can be reused. */
  AskStream takeIdleStream() {
    AskStream stream = idle.pollLast();
    while (stream != null && (!stream.isReusable() || needsRebalancing(stream))) {
      stream.discard();
      stream = idle.pollLast();
    }
    return stream;
  }

  private boolean needsRebalancing(AskStream stream) {
    return replicas() > 1 && System.nanoTime() - stream.openedAt >= STREAM_LIFE_NANOS;
  }

  /** Asks on the stream, and then returns it to the pool or discards it. */
  List<AskResponse> ask(AskStream stream, Request request) throws SidecarException {
    boolean reusable = false;
    try {
      List<AskResponse> answer = stream.ask(request);
      // If this replica refuses, the next question should go to another.
      reusable = replicas() == 1;
      Answers.requireSuccess(answer, request);
      reusable = true;
      return answer;
    } finally {
      if (!reusable || !idle.offerLast(stream)) {
        stream.discard();
      }
    }
  }

  SidecarException explain(Status status) {
    return Failures.of(status, address);
  }

  /**
   * Runs an operation on a gRPC call, or returns false if the connection is closed. Netty logs an
   * error and throws if it is given work after the network thread has ended.
   */
  boolean runIfOpen(Runnable operation) {
    long stamp = closeLock.readLock();
    try {
      if (!closed) {
        operation.run();
      }
      return !closed;
    } finally {
      closeLock.unlockRead(stamp);
    }
  }

  void close() {
    reconnecting.cancel(false);
    pickFirst.shutdownNow();
    roundRobin.shutdownNow();
    Daemons.await(() -> pickFirst.awaitTermination(2, SECONDS));
    Daemons.await(() -> roundRobin.awaitTermination(2, SECONDS));
    long stamp = closeLock.writeLock();
    closed = true;
    closeLock.unlockWrite(stamp);
    resolver.shutdownNow();
    network.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS);
  }
}
