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
import io.grpc.ConnectivityState;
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

/** A gRPC channel to one address, with its threads and its idle streams. */
final class Connection {
  private static final int MAX_IDLE_STREAMS = 256;
  private static final long RECONNECT_MILLIS = 250;

  private final String address;
  private final EventLoopGroup network;
  private final ExecutorService resolver;
  private final ManagedChannel channel;
  private final Future<?> reconnecting;
  private final Deque<AskStream> idle = new ArrayDeque<>();

  /** The observer is told the channel's state four times a second, on the network thread. */
  Connection(Remote remote, Consumer<ConnectivityState> observer) {
    NettyChannelBuilder builder = Channels.builder(remote);
    address = remote.address();
    // A group of loops would start a global thread of Netty's, which is no daemon, when it ends.
    network =
        new SingleThreadIoEventLoop(null, Daemons.named("network"), NioIoHandler.newFactory());
    resolver = Executors.newCachedThreadPool(Daemons.named("resolver"));
    channel = builder.eventLoopGroup(network).offloadExecutor(resolver).build();
    reconnecting =
        network.scheduleWithFixedDelay(
            () -> observer.accept(reconnect()), 0, RECONNECT_MILLIS, MILLISECONDS);
  }

  /** gRPC's own back-off grows to two minutes, and has no public setting. */
  private ConnectivityState reconnect() {
    ConnectivityState state = channel.getState(true);
    if (state == ConnectivityState.TRANSIENT_FAILURE) {
      channel.resetConnectBackoff();
    }
    return state;
  }

  StatusResponse status(Duration timeout) throws SidecarException {
    try {
      return ReachabilityServiceGrpc.newBlockingStub(channel)
          .withDeadlineAfter(AskStream.nanos(timeout), NANOSECONDS)
          .status(StatusRequest.getDefaultInstance());
    } catch (StatusRuntimeException e) {
      throw Thread.currentThread().isInterrupted()
          ? Failures.interrupted()
          : explain(e.getStatus());
    } catch (RejectedExecutionException e) {
      throw explain(AskStream.CLOSED);
    }
  }

  AskStream openStream() {
    return AskStream.open(
        channel.newCall(ReachabilityServiceGrpc.getAskMethod(), CallOptions.DEFAULT));
  }

  /** Returns null if there is none. */
  AskStream takeIdleStream() {
    while (true) {
      AskStream stream;
      synchronized (idle) {
        stream = idle.pollLast();
      }
      if (stream == null || stream.isClean()) {
        return stream;
      }
      stream.cancel();
    }
  }

  /** Takes over the stream, and keeps it for later only if the whole answer came. */
  List<AskResponse> ask(AskStream stream, Request request)
      throws SidecarException, BrokenException {
    List<AskResponse> answer = null;
    try {
      answer = stream.exchange(request);
    } finally {
      if (answer == null || !keep(stream)) {
        stream.cancel();
      }
    }
    Answers.requireSuccess(answer, request.call().atLeast());
    return answer;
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
    channel.shutdownNow();
    Daemons.await(() -> channel.awaitTermination(2, SECONDS));
    resolver.shutdownNow();
    network.shutdownGracefully(0, 1, SECONDS).awaitUninterruptibly(2, SECONDS);
  }
}
