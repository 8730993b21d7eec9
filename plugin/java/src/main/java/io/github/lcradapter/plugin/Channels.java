package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.grpc.Metadata;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioDomainSocketChannel;
import io.grpc.netty.shaded.io.netty.channel.socket.nio.NioSocketChannel;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContext;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslProvider;
import io.grpc.stub.MetadataUtils;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLException;

/** Configures gRPC on the JDK's own sockets and TLS, since native code does not survive shading. */
final class Channels {
  private static final Map<String, ?> BALANCE_AMONG_READY =
      Map.of(
          "loadBalancingConfig",
          List.of(Map.of("round_robin", Map.of())),
          "healthCheckConfig",
          Map.of("serviceName", ReachabilityServiceGrpc.SERVICE_NAME));
  private static final int WINDOW_BYTES = 4 << 20;
  private static final int CONNECT_MILLIS = 3_000;

  private final Remote remote;
  private final Address address;
  final Replicas replicas;

  Channels(Remote remote) {
    this.remote = remote;
    address = Address.parse(remote.address());
    replicas = new Replicas(address);
  }

  /** Builds a channel that rotates among the replicas whose health check passes. */
  NettyChannelBuilder roundRobin() {
    return pickFirst().defaultServiceConfig(BALANCE_AMONG_READY);
  }

  /** Builds a channel that stays with the first sidecar that accepts a connection. */
  NettyChannelBuilder pickFirst() {
    NettyChannelBuilder builder = address.socket() == null ? tcp() : unix(address.socket());
    if (remote.tls()) {
      builder.sslContext(tls(remote.caFile()));
    } else if (remote.caFile() == null) {
      builder.usePlaintext();
    } else {
      throw new IllegalArgumentException("the CA file " + remote.caFile() + " needs TLS turned on");
    }
    if (!remote.token().isEmpty()) {
      builder.intercept(MetadataUtils.newAttachHeadersInterceptor(bearer(remote.token())));
    }
    return builder
        .directExecutor()
        .proxyDetector(target -> null)
        .disableRetry()
        .disableServiceConfigLookUp()
        // A fixed window stops gRPC from sending a ping after each answer to tune the window.
        .flowControlWindow(WINDOW_BYTES)
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS);
  }

  private static NettyChannelBuilder unix(String path) {
    return NettyChannelBuilder.forAddress(UnixDomainSocketAddress.of(path))
        .channelType(NioDomainSocketChannel.class, UnixDomainSocketAddress.class)
        // Unix sockets lack this option, and Netty would warn of that at each connection.
        .withOption(ChannelOption.SO_KEEPALIVE, null)
        .overrideAuthority("localhost");
  }

  // The replacement for nameResolverFactory is a registry that the whole JVM shares.
  @SuppressWarnings("deprecation")
  private NettyChannelBuilder tcp() {
    return NettyChannelBuilder.forTarget("lcr:///sidecar")
        .nameResolverFactory(replicas)
        .channelType(NioSocketChannel.class)
        // Only a TCP peer can vanish unnoticed. 10 s is gRPC's shortest ping interval.
        .keepAliveTime(10, SECONDS)
        .keepAliveTimeout(5, SECONDS)
        .keepAliveWithoutCalls(true);
  }

  private static Metadata bearer(String token) {
    if (!token.chars().allMatch(c -> c > ' ' && c <= '~')) {
      throw new IllegalArgumentException("a token may hold only printable ASCII, and no space");
    }
    Metadata headers = new Metadata();
    headers.put(
        Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + token);
    return headers;
  }

  private static SslContext tls(Path caFile) {
    SslContextBuilder builder =
        GrpcSslContexts.configure(SslContextBuilder.forClient(), SslProvider.JDK);
    if (caFile != null) {
      try {
        builder.trustManager(caFile.toFile());
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "cannot read PEM certificates from the CA file " + caFile + ": " + e.getCause(), e);
      }
    }
    try {
      return builder.build();
    } catch (SSLException e) {
      throw new IllegalArgumentException("cannot set up TLS: " + e.getMessage(), e);
    }
  }
}
