package io.github.lcradapter.plugin;

import io.grpc.Attributes;
import io.grpc.EquivalentAddressGroup;
import io.grpc.NameResolver;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The last known IP addresses of the sidecar's hosts, shared by the resolvers of all channels. */
final class Replicas extends NameResolver.Factory {
  private final Map<Address.Host, List<InetAddress>> resolved = new LinkedHashMap<>();
  private volatile int count;

  Replicas(Address address) {
    address.hosts().forEach(host -> resolved.put(host, List.of()));
    count = Math.max(1, resolved.size());
  }

  /** A Unix socket, an unresolved host, and an IPv4 and IPv6 address pair each count as one. */
  int count() {
    return count;
  }

  /** A host that fails to resolve keeps its old addresses. Throws if no host has an address. */
  synchronized List<EquivalentAddressGroup> lookUp() throws UnknownHostException {
    List<EquivalentAddressGroup> groups = new ArrayList<>();
    UnknownHostException failure = null;
    int total = 0;
    for (Address.Host host : resolved.keySet()) {
      try {
        resolved.put(
            host, Arrays.stream(InetAddress.getAllByName(host.name())).distinct().toList());
      } catch (UnknownHostException e) {
        failure = e;
      }
      List<InetAddress> found = resolved.get(host);
      // The certificate is checked against the authority.
      Attributes named =
          Attributes.newBuilder()
              .set(EquivalentAddressGroup.ATTR_AUTHORITY_OVERRIDE, host.authority())
              .build();
      for (InetAddress address : found) {
        groups.add(new EquivalentAddressGroup(new InetSocketAddress(address, host.port()), named));
      }
      int ipv4 = (int) found.stream().filter(Inet4Address.class::isInstance).count();
      total += Math.max(1, Math.max(ipv4, found.size() - ipv4));
    }
    if (groups.isEmpty()) {
      throw failure;
    }
    count = total;
    return groups;
  }

  @Override
  public NameResolver newNameResolver(URI target, NameResolver.Args args) {
    return new AddressResolver(this, args);
  }

  @Override
  public String getDefaultScheme() {
    return "lcr";
  }
}
