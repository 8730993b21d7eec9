package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.FeedRequest;
import io.github.lcradapter.v1.FeedResponse;
import io.github.lcradapter.v1.FeedServiceGrpc;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.UUID;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;

/**
 * One epoch of a {@link FedSidecar}'s graph, for one thread at a time. The edges before the first
 * commit are the whole graph, and each later commit is a change. After an exception, close the feed
 * and begin another.
 *
 * <p>Nodes are numbered from 0 in the order in which they first appear, a source before its target.
 * So are labels. In a {@link Walk}, a label's name is its number in decimal.
 */
public final class Feed implements AutoCloseable {
  private static final int PART_EDGES = 32_768;
  // A host may hold a transaction open while it sends.
  private static final long SEND_SECONDS = 60;

  private final Connection connection;
  private final ClientCall<FeedRequest, FeedResponse> stream;
  private final String source;
  private final String epoch = UUID.randomUUID().toString();
  private final FeedRequest.Builder part = FeedRequest.newBuilder();
  private final Semaphore events = new Semaphore(0);
  private volatile long position;
  private volatile Status ended;

  private Feed(Connection connection, String source) {
    this.connection = connection;
    this.stream =
        connection.channel().newCall(FeedServiceGrpc.getFeedMethod(), CallOptions.DEFAULT);
    this.source = source;
    part.setSource(source).setEpoch(epoch);
  }

  static Feed open(Connection connection, String source) {
    Feed feed = new Feed(connection, source);
    feed.submit(() -> feed.stream.start(feed.new Listener(), new Metadata()));
    feed.submit(() -> feed.stream.request(Integer.MAX_VALUE));
    return feed;
  }

  /** Adds an edge, unless it is there. */
  public void add(int source, int label, int target) throws SidecarException {
    append(source, label, target, false);
  }

  /** Removes an edge, if it is there. Not before the first commit. */
  public void remove(int source, int label, int target) throws SidecarException {
    append(source, label, target, true);
  }

  /** Returns the next version, once questions see it. That takes as long as the child needs. */
  public Version commit() throws SidecarException {
    long next = position + 1;
    send(false);
    await(() -> position == next, Long.MAX_VALUE);
    return new Version(source, epoch, next);
  }

  /** Throws if the stream has ended, as it does when the child dies. */
  public void requireOpen() throws SidecarException {
    if (ended != null) {
      throw connection.explain(ended);
    }
  }

  /** Drops the edges that were not committed. */
  @Override
  public void close() {
    submit(() -> stream.cancel("the host closed the feed", null));
  }

  private void append(int from, int label, int to, boolean removed) throws SidecarException {
    if (part.addSources(from).addLabels(label).addTargets(to).addRemoved(removed).getSourcesCount()
        == PART_EDGES) {
      send(true);
    }
  }

  private void send(boolean more) throws SidecarException {
    await(stream::isReady, SEND_SECONDS);
    submit(() -> stream.sendMessage(part.setMore(more).build()));
    part.clear();
  }

  private void await(BooleanSupplier done, long seconds) throws SidecarException {
    try {
      for (events.drainPermits(); !done.getAsBoolean(); ) {
        requireOpen();
        if (!events.tryAcquire(seconds, SECONDS)) {
          throw new SidecarException(
              Reason.TIMEOUT, "the sidecar took no edges for " + seconds + " s");
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.interrupted();
    }
  }

  /** The network thread ends with its connection, which can happen at any moment. */
  private void submit(Runnable operation) {
    try {
      operation.run();
    } catch (RejectedExecutionException e) {
      ended = AskStream.CLOSED;
    }
  }

  private final class Listener extends ClientCall.Listener<FeedResponse> {
    @Override
    public void onMessage(FeedResponse response) {
      position = response.getPosition();
      events.release();
    }

    @Override
    public void onReady() {
      events.release();
    }

    @Override
    public void onClose(Status status, Metadata trailers) {
      ended = status;
      events.release();
    }
  }
}
