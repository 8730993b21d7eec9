package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.grpc.EquivalentAddressGroup;
import io.grpc.NameResolver;
import io.grpc.Status;
import io.grpc.StatusOr;
import io.grpc.SynchronizationContext.ScheduledHandle;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.List;

/**
 * Tells a channel where the replicas are. gRPC's own resolver takes one name, and looks it up only
 * after a failure, so it would never find a replica that was added.
 *
 * <p>All but the look-up itself runs in the channel's synchronization context.
 */
final class AddressResolver extends NameResolver {
  private static final long PAUSE_SECONDS = 5;

  private final Addresses addresses;
  private final Args args;
  private Listener2 listener;
  private ScheduledHandle timer;
  private boolean looking;
  private boolean reported;

  private AddressResolver(Addresses addresses, Args args) {
    this.addresses = addresses;
    this.args = args;
  }

  static Factory factory(Addresses addresses) {
    return new Factory() {
      @Override
      public NameResolver newNameResolver(URI target, Args args) {
        return new AddressResolver(addresses, args);
      }

      @Override
      public String getDefaultScheme() {
        return "lcr";
      }
    };
  }

  /** Each address overrides it. */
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
                PAUSE_SECONDS,
                PAUSE_SECONDS,
                SECONDS,
                args.getScheduledExecutorService());
    refresh();
  }

  @Override
  public void refresh() {
    if (!looking && listener != null) {
      looking = true;
      args.getOffloadExecutor().execute(this::lookUp);
    }
  }

  private void lookUp() {
    try {
      report(StatusOr.fromValue(addresses.lookUp()));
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
              looking = false;
              // gRPC logs each failure that it hears of, and remembers the first.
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
