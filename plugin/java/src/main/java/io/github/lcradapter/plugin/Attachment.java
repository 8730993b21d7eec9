package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskResponse;
import io.grpc.ConnectivityState;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;

/** The link to a sidecar that someone else runs, or to its replicas. */
final class Attachment implements Link {
  private final String address;
  private final SidecarLog log;
  private final Connection connection;

  /** The version of the newest answer so far, or null. */
  private final AtomicReference<Version> seen = new AtomicReference<>();

  private volatile boolean closed;
  private ConnectivityState logged;

  Attachment(Remote remote, SidecarLog log) {
    this.address = remote.address();
    this.log = new GuardedLog(log);
    this.connection = new Connection(remote, this::logChange);
  }

  private void logChange(ConnectivityState state) {
    if (state == logged) {
      return;
    }
    if (state == ConnectivityState.READY) {
      log.info("connected to the sidecar at " + address);
      logged = state;
    } else if (state == ConnectivityState.TRANSIENT_FAILURE) {
      log.warn("cannot connect to the sidecar at " + address + "; still trying");
      logged = state;
    }
  }

  @Override
  public Connection connection() throws SidecarException {
    if (closed) {
      throw Failures.closed();
    }
    return connection;
  }

  @Override
  public List<AskResponse> ask(Request request) throws SidecarException {
    Version floor = later(request.call().atLeast(), seen.get());
    List<AskResponse> answer = Failover.ask(this, request.with(floor, request.call().patience()));
    Version answered =
        new Version(floor.source(), floor.epoch(), Answers.last(answer).getPosition());
    seen.updateAndGet(before -> later(answered, before));
    return answer;
  }

  /** Returns the first, unless the other is a later position of its epoch. */
  private static Version later(Version version, Version other) {
    return other != null
            && Long.compareUnsigned(other.position(), version.position()) > 0
            && other.epoch().equals(version.epoch())
            && other.source().equals(version.source())
        ? other
        : version;
  }

  @Override
  public OptionalLong pid() {
    return OptionalLong.empty();
  }

  @Override
  public void close() {
    closed = true;
    connection.close();
  }
}
