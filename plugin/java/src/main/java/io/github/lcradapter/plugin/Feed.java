package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.FeedRequest;
import io.github.lcradapter.v1.FeedResponse;
import io.github.lcradapter.v1.FeedServiceGrpc;
import io.grpc.CallOptions;
import java.util.UUID;
import java.util.function.BooleanSupplier;

/**
 * Sends one epoch of a {@link FedSidecar}'s graph, from one thread at a time. The edges before the
 * first commit are the whole graph, and each later commit is a change. After an exception, close
 * the feed and begin another.
 *
 * <p>Nodes are numbered from 0 in the order in which they first appear, a source before its target.
 * So are labels. In a {@link Walk}, a label's name is its number in decimal.
 */
public final class Feed implements AutoCloseable {
  private static final int PART_EDGES = 32_768;
  // Sending has a time limit, since a host may hold a transaction open meanwhile.
  private static final long SEND_SECONDS = 60;

  private final RpcStream<FeedRequest, FeedResponse> stream;
  private final String source;
  private final String epoch = UUID.randomUUID().toString();
  private final FeedRequest.Builder part = FeedRequest.newBuilder();

  Feed(Connection connection, String source) {
    this.stream = new RpcStream<>(connection, FeedServiceGrpc.getFeedMethod(), CallOptions.DEFAULT);
    this.source = source;
    part.setSource(source).setEpoch(epoch);
  }

  /** Adds an edge. Adding an existing edge has no effect. */
  public void add(int source, int label, int target) throws SidecarException {
    append(source, label, target, false);
  }

  /** Removes an edge if it exists. This is allowed only after the first commit. */
  public void remove(int source, int label, int target) throws SidecarException {
    append(source, label, target, true);
  }

  /** Waits, with no time limit, until questions see the edges sent, and returns that version. */
  public Version commit() throws SidecarException {
    send(false);
    await(() -> !stream.received.isEmpty(), Long.MAX_VALUE);
    return new Version(source, epoch, stream.received.remove().getPosition());
  }

  /** Throws if the stream has ended, as it does when the child dies. */
  public void requireOpen() throws SidecarException {
    if (stream.endStatus != null) {
      throw stream.connection.explain(stream.endStatus);
    }
  }

  /** Drops the edges that were not committed. */
  @Override
  public void close() {
    stream.cancel("the host closed the feed");
  }

  private void append(int from, int label, int to, boolean removed) throws SidecarException {
    part.addSources(from).addLabels(label).addTargets(to).addRemoved(removed);
    if (part.getSourcesCount() == PART_EDGES) {
      send(true);
    }
  }

  private void send(boolean more) throws SidecarException {
    await(stream::canSend, SEND_SECONDS);
    stream.send(part.setMore(more).build());
    part.clear();
  }

  private void await(BooleanSupplier done, long seconds) throws SidecarException {
    while (!done.getAsBoolean()) {
      requireOpen();
      if (!stream.awaitEvent(SECONDS.toNanos(seconds))) {
        throw new SidecarException(
            Reason.TIMEOUT, "the sidecar took no edges for " + seconds + " s");
      }
    }
  }
}
