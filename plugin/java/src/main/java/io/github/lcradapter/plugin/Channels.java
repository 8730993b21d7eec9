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
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLException;

/** Configures gRPC on the JDK's own sockets and TLS, since native code does not survive shading. */
final class Channels {
  /** The longest path of a Unix socket on macOS, and a little less than on Linux. */
  static final int MAX_SOCKET_PATH = 103;

  private static final Map<String, ?> BALANCE_AMONG_READY =
      Map.of(
          "loadBalancingConfig",
          List.of(Map.of("round_robin", Map.of())),
          "healthCheckConfig",
          Map.of("serviceName", ReachabilityServiceGrpc.SERVICE_NAME));
  private static final int WINDOW_BYTES = 4 << 20;
  private static final int CONNECT_MILLIS = 3_000;

  private final Remote remote;

  /** Null for a Unix socket. */
  private final Addresses addresses;

  Channels(Remote remote) {
    this.remote = remote;
    addresses = remote.address().startsWith("unix:") ? null : new Addresses(remote.address());
  }

  int replicas() {
    return addresses == null ? 1 : addresses.replicas();
  }

  /** The channel takes turns among the replicas whose health service says that they are ready. */
  NettyChannelBuilder toReady() {
    return toFirst().defaultServiceConfig(BALANCE_AMONG_READY);
  }

  /** The channel stays with any one sidecar that takes a connection. */
  NettyChannelBuilder toFirst() {
    NettyChannelBuilder builder = addresses == null ? unix(remote.address()) : keptAlive(tcp());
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
        // A fixed window turns off the ping by which gRPC would size it after each answer.
        .flowControlWindow(WINDOW_BYTES)
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_MILLIS);
  }

  private static NettyChannelBuilder unix(String address) {
    String path = address.replaceFirst("^unix:(//)?", "");
    if (path.isEmpty() || path.getBytes(StandardCharsets.UTF_8).length > MAX_SOCKET_PATH) {
      throw Addresses.malformed(address, "a socket's path has 1 to " + MAX_SOCKET_PATH + " bytes");
    }
    return NettyChannelBuilder.forAddress(UnixDomainSocketAddress.of(path))
        .channelType(NioDomainSocketChannel.class, UnixDomainSocketAddress.class)
        // Unset, or Netty warns at each connection that it has no such option.
        .withOption(ChannelOption.SO_KEEPALIVE, null)
        .overrideAuthority("localhost");
  }

  // What replaces the factory is a registry for the whole JVM.
  @SuppressWarnings("deprecation")
  private NettyChannelBuilder tcp() {
    return NettyChannelBuilder.forTarget("lcr:///sidecar")
        .nameResolverFactory(AddressResolver.factory(addresses))
        .channelType(NioSocketChannel.class);
  }

  /** Only over TCP can a peer vanish unnoticed. gRPC pings no more often than this. */
  private static NettyChannelBuilder keptAlive(NettyChannelBuilder builder) {
    return builder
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
