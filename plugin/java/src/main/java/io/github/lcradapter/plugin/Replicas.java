package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.Attributes;
import io.grpc.EquivalentAddressGroup;
import io.grpc.NameResolver;
import io.grpc.Status;
import io.grpc.StatusOr;
import io.grpc.SynchronizationContext.ScheduledHandle;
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
  private synchronized List<EquivalentAddressGroup> lookUp() throws UnknownHostException {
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
    return new Resolver(args);
  }

  @Override
  public String getDefaultScheme() {
    return "lcr";
  }

  /**
   * Resolves the replicas every few seconds. gRPC's own resolver takes only one name and resolves
   * it again only after a failure, so it would never find a new replica.
   *
   * <p>Everything but the DNS lookup runs in the channel's synchronization context.
   */
  private final class Resolver extends NameResolver {
    private static final long PERIOD_SECONDS = 5;

    private final Args args;
    private Listener2 listener;
    private ScheduledHandle timer;
    private boolean resolving;
    private boolean reported;

    Resolver(Args args) {
      this.args = args;
    }

    /** A placeholder: each address overrides the authority. */
    @Override
    public String getServiceAuthority() {
      return "sidecar";
    }

    @Override
    public void start(Listener2 listener) {
      this.listener = listener;
      timer =
          args.getSynchronizationContext()
              .scheduleWithFixedDelay(
                  this::refresh,
                  PERIOD_SECONDS,
                  PERIOD_SECONDS,
                  SECONDS,
                  args.getScheduledExecutorService());
      refresh();
    }

    @Override
    public void refresh() {
      if (!resolving && listener != null) {
        resolving = true;
        args.getOffloadExecutor().execute(this::resolve);
      }
    }

    private void resolve() {
      try {
        report(StatusOr.fromValue(lookUp()));
      } catch (UnknownHostException e) {
        report(
            StatusOr.fromStatus(
                Status.UNAVAILABLE.withDescription("cannot find the host " + e.getMessage())));
      }
    }

    private void report(StatusOr<List<EquivalentAddressGroup>> found) {
      args.getSynchronizationContext()
          .execute(
              () -> {
                resolving = false;
                // Report a failure only as the first result: gRPC remembers it, and logs each one.
                if (listener != null && (found.hasValue() || !reported)) {
                  reported = true;
                  listener.onResult2(
                      ResolutionResult.newBuilder().setAddressesOrError(found).build());
                }
              });
    }

    @Override
    public void shutdown() {
      listener = null;
      if (timer != null) {
        timer.cancel();
      }
    }
  }
}
