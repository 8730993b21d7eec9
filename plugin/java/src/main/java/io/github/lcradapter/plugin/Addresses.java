package io.github.lcradapter.plugin;

import io.grpc.Attributes;
import io.grpc.EquivalentAddressGroup;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The hosts in a list of {@code HOST:PORT}, and where each was last found. */
final class Addresses {
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(?:\\[([0-9A-Fa-f]*:[0-9A-Fa-f:.]+)]|([\\w.-]+)):(\\d{1,5})");

  private record Place(String authority, String host, int port) {}

  private final Map<Place, List<InetAddress>> places = new LinkedHashMap<>();
  private volatile int replicas;

  Addresses(String list) {
    for (String address : list.split(",", -1)) {
      places.put(parse(address.strip()), List.of());
    }
    replicas = places.size();
  }

  private static Place parse(String address) {
    Matcher parts = HOST_AND_PORT.matcher(address);
    if (!parts.matches() || address.startsWith("unix:")) {
      throw malformed(
          address, "want HOST:PORT, several of them with commas between, or one unix:PATH");
    }
    int port = Integer.parseInt(parts.group(3));
    if (port < 1 || port > 65_535) {
      throw malformed(address, "a port is from 1 to 65535");
    }
    try {
      new URI(null, address, null, null, null).parseServerAuthority();
    } catch (URISyntaxException e) {
      throw malformed(address, "that is no host name or IP address");
    }
    return new Place(address, parts.group(1) == null ? parts.group(2) : parts.group(1), port);
  }

  static IllegalArgumentException malformed(String address, String why) {
    return new IllegalArgumentException("invalid sidecar address \"" + address + "\": " + why);
  }

  /** A host with an IPv4 and an IPv6 address counts once, as does one that is not yet found. */
  int replicas() {
    return replicas;
  }

  /** Keeps the addresses from before for a host that has none now, and throws if none has any. */
  synchronized List<EquivalentAddressGroup> lookUp() throws UnknownHostException {
    List<EquivalentAddressGroup> groups = new ArrayList<>();
    UnknownHostException failure = null;
    int count = 0;
    for (Map.Entry<Place, List<InetAddress>> entry : places.entrySet()) {
      Place place = entry.getKey();
      try {
        entry.setValue(Arrays.stream(InetAddress.getAllByName(place.host())).distinct().toList());
      } catch (UnknownHostException e) {
        failure = e;
      }
      List<InetAddress> found = entry.getValue();
      // The certificate is checked against the authority.
      Attributes named =
          Attributes.newBuilder()
              .set(EquivalentAddressGroup.ATTR_AUTHORITY_OVERRIDE, place.authority())
              .build();
      for (InetAddress address : found) {
        groups.add(new EquivalentAddressGroup(new InetSocketAddress(address, place.port()), named));
      }
      int version4 = (int) found.stream().filter(Inet4Address.class::isInstance).count();
      count += Math.max(1, Math.max(version4, found.size() - version4));
    }
    if (groups.isEmpty()) {
      throw failure;
    }
    replicas = count;
    return groups;
  }
}
