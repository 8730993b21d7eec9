package io.github.lcradapter.plugin;

import io.grpc.ConnectivityState;
import java.util.OptionalLong;

/** The link to a sidecar that someone else runs. */
final class Attachment implements Link {
  private final String address;
  private final SidecarLog log;
  private final Connection connection;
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
  public OptionalLong pid() {
    return OptionalLong.empty();
  }

  @Override
  public void close() {
    closed = true;
    connection.close();
  }
}
