package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.EquivalentAddressGroup;
import io.grpc.NameResolver;
import io.grpc.Status;
import io.grpc.StatusOr;
import io.grpc.SynchronizationContext.ScheduledHandle;
import java.net.UnknownHostException;
import java.util.List;

/**
 * Resolves the replicas every few seconds. gRPC's own resolver takes only one name and resolves it
 * again only after a failure, so it would never find a new replica.
 *
 * <p>Everything but the DNS lookup runs in the channel's synchronization context.
 */
final class AddressResolver extends NameResolver {
  private static final long PERIOD_SECONDS = 5;

  private final Replicas replicas;
  private final Args args;
  private Listener2 listener;
  private ScheduledHandle timer;
  private boolean resolving;
  private boolean reported;

  AddressResolver(Replicas replicas, Args args) {
    this.replicas = replicas;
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
      args.getOffloadExecutor().execute(this::lookUp);
    }
  }

  private void lookUp() {
    try {
      report(StatusOr.fromValue(replicas.lookUp()));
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
