package io.github.lcradapter.plugin;

import java.nio.file.Path;
import java.util.Objects;

/**
 * Where a running sidecar is, or its replicas.
 *
 * @param address {@code HOST:PORT} or {@code unix:PATH}. For replicas, give a comma-separated list
 *     of {@code HOST:PORT}, or a HOST that has several IP addresses.
 * @param token the bearer token, or the empty string for none
 * @param tls whether the sidecar uses TLS. On a Unix socket its certificate must name localhost.
 * @param caFile the PEM certificates to trust instead of the JVM's, or null. It needs {@code tls}.
 */
public record Remote(String address, String token, boolean tls, Path caFile) {
  public Remote {
    Objects.requireNonNull(address, "address");
    Objects.requireNonNull(token, "token");
  }

  @Override
  public String toString() {
    return "Remote[address=" + address + ", tls=" + tls + ", caFile=" + caFile + "]";
  }
}
