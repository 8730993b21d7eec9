package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskResponse;
import io.grpc.ConnectivityState;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;

/** The link to a sidecar that this process did not launch, or to its replicas. */
final class Attachment extends Link {
  private final String address;
  private final SidecarLog log;
  private final Connection connection;

  /** The version of the newest answer so far, or null. No later answer may be older. */
  private final AtomicReference<Version> newest = new AtomicReference<>();

  private volatile boolean closed;
  private ConnectivityState loggedState;

  Attachment(Remote remote, SidecarLog log) {
    this.address = remote.address();
    this.log = SidecarLog.of(line -> log.info(line), line -> log.warn(line));
    this.connection = new Connection(remote, this::logChange);
  }

  private void logChange(ConnectivityState state) {
    if (state == loggedState) {
      return;
    }
    if (state == ConnectivityState.READY) {
      log.info("connected to the sidecar at " + address);
      loggedState = state;
    } else if (state == ConnectivityState.TRANSIENT_FAILURE) {
      log.warn("cannot connect to the sidecar at " + address + "; still trying");
      loggedState = state;
    }
  }

  @Override
  Connection connection() throws SidecarException {
    if (closed) {
      throw Failures.closed();
    }
    return connection;
  }

  @Override
  List<AskResponse> ask(Request request) throws SidecarException {
    Version atLeast = later(request.call().atLeast(), newest.get());
    List<AskResponse> answer = super.ask(request.with(atLeast, request.call().patience()));
    Version answered =
        new Version(atLeast.source(), atLeast.epoch(), Answers.last(answer).getPosition());
    newest.updateAndGet(before -> later(answered, before));
    return answer;
  }

  /** Returns {@code other} if it is a later position in the same epoch, else {@code version}. */
  private static Version later(Version version, Version other) {
    return other != null
            && Long.compareUnsigned(other.position(), version.position()) > 0
            && other.epoch().equals(version.epoch())
            && other.source().equals(version.source())
        ? other
        : version;
  }

  @Override
  OptionalLong pid() {
    return OptionalLong.empty();
  }

  @Override
  void close() {
    closed = true;
    connection.close();
  }
}
