package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.Question;
import java.time.Duration;
import java.util.Iterator;

/** A question, which is sent in parts of about 1 MiB at most. */
record Request(Question question, Call call, Walk walk, long[] sources, long[] targets) {
  // A node takes at most 9 bytes, so the three lists of nodes in a part stay under 450 KB.
  static final int NODES_PER_PART = 16_384;

  Request with(Call changed) {
    return new Request(question, changed, walk, sources, targets);
  }

  /** Builds each message just before it is sent, so a long request is never in memory twice. */
  final class Encoder implements Iterator<AskRequest> {
    private final Walk.Encoder walkEncoder = walk.new Encoder();
    private final int longest = Math.max(sources.length, targets.length);
    private int from;
    private boolean started;

    @Override
    public boolean hasNext() {
      return !started || from < longest || walkEncoder.hasNext();
    }

    @Override
    public AskRequest next() {
      AskRequest.Builder part = AskRequest.newBuilder().setWalk(walkEncoder.next());
      if (!started) {
        started = true;
        part.setQuestion(question)
            .setAtLeast(encode(call.atLeast()))
            .setPatience(encode(call.patience()));
      }
      int to = from + Math.min(NODES_PER_PART, longest - from);
      for (int i = from; i < Math.min(to, sources.length); i++) {
        part.addSources(NodeSet.requireNode(sources[i]));
      }
      for (int i = from; i < Math.min(to, targets.length); i++) {
        part.addTargets(NodeSet.requireNode(targets[i]));
      }
      from = to;
      return part.setMore(hasNext()).build();
    }
  }

  private static io.github.lcradapter.v1.Version encode(Version version) {
    return io.github.lcradapter.v1.Version.newBuilder()
        .setSource(version.source())
        .setEpoch(version.epoch())
        .setPosition(version.position())
        .build();
  }

  static com.google.protobuf.Duration encode(Duration duration) {
    return com.google.protobuf.Duration.newBuilder()
        .setSeconds(duration.getSeconds())
        .setNanos(duration.getNano())
        .build();
  }
}
