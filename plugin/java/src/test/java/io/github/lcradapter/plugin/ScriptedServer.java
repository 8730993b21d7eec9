package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.PathsRequest;
import io.github.lcradapter.v1.PathsResponse;
import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.grpc.Server;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.ServerChannel;
import io.grpc.netty.shaded.io.netty.channel.nio.NioIoHandler;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioServerSocketChannel;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;

/**
 * Serves Ask and Paths on a Unix socket or a port, answering each whole question as the test says.
 */
final class ScriptedServer extends ReachabilityServiceGrpc.ReachabilityServiceImplBase {
  final AtomicInteger streams = new AtomicInteger();
  final AtomicInteger cancelled = new AtomicInteger();
  volatile BiConsumer<AskRequest, StreamObserver<AskResponse>> script;
  volatile BiConsumer<PathsRequest, ServerCallStreamObserver<PathsResponse>> pathsScript;

  private final EventLoopGroup network =
      new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final HealthStatusManager health = new HealthStatusManager();
  private final Server server;

  ScriptedServer(Path socket) throws IOException {
    this(removeOldSocket(socket), NioServerDomainSocketChannel.class);
  }

  ScriptedServer(String host, int port) throws IOException {
    this(new InetSocketAddress(host, port), NioServerSocketChannel.class);
  }

  private ScriptedServer(SocketAddress address, Class<? extends ServerChannel> type)
      throws IOException {
    setReady(true);
    server =
        NettyServerBuilder.forAddress(address)
            .channelType(type)
            .bossEventLoopGroup(network)
            .workerEventLoopGroup(network)
            .withChildOption(ChannelOption.SO_KEEPALIVE, null)
            .maxInboundMessageSize(1 << 20)
            .addService(this)
            .addService(health.getHealthService())
            .build()
            .start();
  }

  private static SocketAddress removeOldSocket(Path socket) throws IOException {
    Files.deleteIfExists(socket);
    return UnixDomainSocketAddress.of(socket);
  }

  int port() {
    return server.getPort();
  }

  void setReady(boolean ready) {
    health.setStatus(
        ReachabilityServiceGrpc.SERVICE_NAME,
        ready ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
  }

  /** Starts a part that is new enough for the tests' calls. */
  static AskResponse.Builder part() {
    return AskResponse.newBuilder().setPosition(Fixtures.VERSION.position());
  }

  void answerWith(AskResponse.Builder... parts) {
    script =
        (question, answer) -> {
          for (int i = 0; i < parts.length; i++) {
            answer.onNext(parts[i].clone().setMore(i < parts.length - 1).build());
          }
        };
  }

  @Override
  public StreamObserver<AskRequest> ask(StreamObserver<AskResponse> answer) {
    streams.incrementAndGet();
    AskRequest.Builder question = AskRequest.newBuilder();
    return new StreamObserver<>() {
      @Override
      public void onNext(AskRequest part) {
        question.mergeFrom(part);
        if (!part.getMore()) {
          script.accept(question.clearMore().build(), answer);
          question.clear();
        }
      }

      @Override
      public void onError(Throwable cause) {
        cancelled.incrementAndGet();
      }

      @Override
      public void onCompleted() {
        answer.onCompleted();
      }
    };
  }

  /** Without a script, the server is one that is too old for this call. */
  @Override
  public StreamObserver<PathsRequest> paths(StreamObserver<PathsResponse> answer) {
    if (pathsScript == null) {
      return super.paths(answer);
    }
    var flow = (ServerCallStreamObserver<PathsResponse>) answer;
    flow.setOnCancelHandler(cancelled::incrementAndGet);
    PathsRequest.Builder question = PathsRequest.newBuilder();
    return new StreamObserver<>() {
      @Override
      public void onNext(PathsRequest part) {
        question.mergeFrom(part);
      }

      @Override
      public void onError(Throwable cause) {}

      @Override
      public void onCompleted() {
        streams.incrementAndGet();
        pathsScript.accept(question.build(), flow);
      }
    };
  }

  void stop() throws InterruptedException {
    server.shutdownNow().awaitTermination();
    network.shutdownGracefully(0, 1, SECONDS).await();
  }
}
