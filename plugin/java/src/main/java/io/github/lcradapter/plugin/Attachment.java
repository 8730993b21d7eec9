package io.github.lcradapter.plugin;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskResponse;
import io.grpc.ConnectivityState;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** The link to a sidecar that this process did not launch, or to its replicas. */
final class Attachment extends Link {
  private final String address;
  private final SidecarLog log;
  private final Connection connection;

  /** The version of the newest answer so far. No later answer may be older. */
  private final AtomicReference<Version> newest = new AtomicReference<>(Version.ANY);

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
    Call call = request.call();
    Version atLeast = later(call.atLeast(), newest.get());
    List<AskResponse> answer = super.ask(request.with(call.with(atLeast, call.patience())));
    remember(new Version(atLeast.source(), atLeast.epoch(), Answers.last(answer).getPosition()));
    return answer;
  }

  @Override
  <T> Summary stream(Call call, NamedRequest<?, ?, T> request, Consumer<? super T> each)
      throws SidecarException {
    Version seen = newest.get();
    if (!call.atLeast().equals(Version.ANY) || seen.equals(Version.ANY)) {
      return stream(call.with(later(call.atLeast(), seen), call.patience()), seen, request, each);
    }
    try {
      return stream(call.with(seen, Duration.ZERO), seen, request, each);
    } catch (SidecarException failure) {
      // With these two reasons, nothing has been delivered.
      if (failure.reason() == Reason.BEHIND) {
        // A sidecar in a later epoch knows that only once it has waited for its source.
        return stream(call.with(seen, call.timeout()), seen, request, each);
      }
      if (failure.reason() != Reason.FOREIGN) {
        throw failure;
      }
      newest.compareAndSet(seen, Version.ANY);
      return super.stream(call, request, each);
    }
  }

  @Override
  void remember(Version answered) {
    // Only one sidecar has a local history, and it never returns to an older version.
    if (!answered.isLocal()) {
      newest.updateAndGet(before -> later(answered, before));
    }
  }

  /** Returns {@code other} if it is a later position in the same epoch, else {@code version}. */
  private static Version later(Version version, Version other) {
    return other.isAfter(version) ? other : version;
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
