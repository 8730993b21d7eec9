package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.github.lcradapter.plugin.AskStream.BrokenException;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.github.lcradapter.v1.StatusRequest;
import io.github.lcradapter.v1.StatusResponse;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.Deadline;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.SingleThreadIoEventLoop;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;

/** The gRPC channels to a sidecar or its replicas, with their threads and idle streams. */
final class Connection {
  private static final int MAX_IDLE_STREAMS = 256;
  private static final long RECONNECT_MILLIS = 250;

  /** gRPC balances, and heeds health, only when it opens a stream. */
  private static final long STREAM_LIFE_NANOS = SECONDS.toNanos(1);

  private final String address;
  private final EventLoopGroup network;
  private final ExecutorService resolver;
  private final Channels channels;
  private final ManagedChannel first;

  /** Connects only once there are several replicas. */
  private final ManagedChannel ready;

  private final Future<?> reconnecting;
  private final Deque<AskStream> idle = new ArrayDeque<>();

  /** The observer is told the channel's state four times a second, on the network thread. */
  Connection(Remote remote, Consumer<ConnectivityState> observer) {
    channels = new Channels(remote);
    NettyChannelBuilder toFirst = channels.toFirst();
    NettyChannelBuilder toReady = channels.toReady();
    address = remote.address();
    // A group of loops would start a global thread of Netty's, which is no daemon, when it ends.
    network =
        new SingleThreadIoEventLoop(null, Daemons.named("network"), NioIoHandler.newFactory());
    resolver = Executors.newCachedThreadPool(Daemons.named("resolver"));
    first = toFirst.eventLoopGroup(network).offloadExecutor(resolver).build();
    ready = toReady.eventLoopGroup(network).offloadExecutor(resolver).build();
    reconnecting =
        network.scheduleWithFixedDelay(
            () -> observer.accept(reconnect()), 0, RECONNECT_MILLIS, MILLISECONDS);
  }

  /** gRPC's own back-off grows to two minutes, and has no public setting. */
  private ConnectivityState reconnect() {
    if (replicas() > 1) {
      ready.getState(true);
      // Its state does not show that one replica of several is down.
      ready.resetConnectBackoff();
    }
    ConnectivityState state = first.getState(true);
    if (state == ConnectivityState.TRANSIENT_FAILURE) {
      first.resetConnectBackoff();
    }
    return state;
  }

  int replicas() {
    return channels.replicas();
  }

  /** If no replica is ready, any one can still say why. */
  Channel channel() {
    return replicas() > 1 && ready.getState(true) != ConnectivityState.TRANSIENT_FAILURE
        ? ready
        : first;
  }

  StatusResponse status(Duration timeout) throws SidecarException {
    Deadline deadline = Deadline.after(AskStream.nanos(timeout), NANOSECONDS);
    for (int tries = 1; ; tries++) {
      try {
        return ReachabilityServiceGrpc.newBlockingStub(channel())
            .withDeadline(deadline)
            .status(StatusRequest.getDefaultInstance());
      } catch (StatusRuntimeException e) {
        if (Thread.currentThread().isInterrupted()) {
          throw Failures.interrupted();
        }
        if (tries >= replicas() || e.getStatus().getCode() != Status.Code.UNAVAILABLE) {
          throw explain(e.getStatus());
        }
      } catch (RejectedExecutionException e) {
        throw explain(AskStream.CLOSED);
      }
    }
  }

  AskStream openStream() {
    return AskStream.open(
        channel().newCall(ReachabilityServiceGrpc.getAskMethod(), CallOptions.DEFAULT));
  }

  /** Returns null if there is none. */
  AskStream takeIdleStream() {
    while (true) {
      AskStream stream;
      synchronized (idle) {
        stream = idle.pollLast();
      }
      if (stream == null
          || stream.isClean() && (replicas() == 1 || stream.ageNanos() < STREAM_LIFE_NANOS)) {
        return stream;
      }
      stream.cancel();
    }
  }

  /**
   * Takes over the stream, and keeps it for later only if the whole answer came. Among replicas,
   * the next question should not go to one that has just refused.
   */
  List<AskResponse> ask(AskStream stream, Request request)
      throws SidecarException, BrokenException {
    boolean reusable = false;
    try {
      List<AskResponse> answer = stream.exchange(request);
      reusable = replicas() == 1;
      Answers.requireSuccess(answer, request.call().atLeast());
      reusable = true;
      return answer;
    } finally {
      if (!reusable || !keep(stream)) {
        stream.cancel();
      }
    }
  }

  private boolean keep(AskStream stream) {
    synchronized (idle) {
      return idle.size() < MAX_IDLE_STREAMS && idle.add(stream);
    }
  }

  SidecarException explain(Status status) {
    return Failures.of(status, address);
  }

  void close() {
    reconnecting.cancel(false);
    first.shutdownNow();
    ready.shutdownNow();
    Daemons.await(() -> first.awaitTermination(2, SECONDS));
    Daemons.await(() -> ready.awaitTermination(2, SECONDS));
    resolver.shutdownNow();
    network.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS);
  }
}
