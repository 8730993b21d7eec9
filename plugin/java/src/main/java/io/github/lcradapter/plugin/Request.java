package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.Question;
import java.time.Duration;

/** A question, cut into messages of less than 1 MiB. */
record Request(Question question, Call call, Walk walk, long[] sources, long[] targets) {
  // A number takes at most 9 bytes, so the three lists of numbers in a part stay under 450 KB.
  private static final int NUMBERS_PER_PART = 16_384;
  // A char takes at most 3 bytes. Each of the two lists of names gets this much.
  private static final int NAME_BYTES_PER_PART = 256 << 10;

  Request with(Version atLeast, Duration patience) {
    Call changed = new Call(atLeast, patience, call.timeout(), call.check());
    return new Request(question, changed, walk, sources, targets);
  }

  Parts parts() {
    return new Parts();
  }

  /** Makes each message only when it is due, so a long request is never held twice. */
  final class Parts {
    private final Names forward = new Names(walk.forward());
    private final Names backward = new Names(walk.backward());
    private final int longest =
        Math.max(walk.avoid().size(), Math.max(sources.length, targets.length));
    private int from;
    private boolean started;

    boolean hasNext() {
      return !started || from < longest || forward.hasNext() || backward.hasNext();
    }

    AskRequest next() {
      AskRequest.Builder part = AskRequest.newBuilder();
      var walkPart =
          io.github.lcradapter.v1.Walk.newBuilder()
              .setForward(forward.next())
              .setBackward(backward.next());
      if (!started) {
        started = true;
        part.setQuestion(question)
            .setAtLeast(encode(call.atLeast()))
            .setPatience(encode(call.patience()));
        walkPart.setNonEmpty(walk.nonEmpty());
        if (walk.maxHops() >= 0) {
          walkPart.setMaxHops(walk.maxHops());
        }
      }
      int to = from + Math.min(NUMBERS_PER_PART, longest - from);
      for (int i = from; i < Math.min(to, sources.length); i++) {
        part.addSources(NodeSet.requireNode(sources[i]));
      }
      for (int i = from; i < Math.min(to, targets.length); i++) {
        part.addTargets(NodeSet.requireNode(targets[i]));
      }
      for (int i = from; i < Math.min(to, walk.avoid().size()); i++) {
        walkPart.addAvoid(NodeSet.requireNode(walk.avoid().get(i)));
      }
      from = to;
      return part.setWalk(walkPart).setMore(hasNext()).build();
    }
  }

  private static final class Names {
    private final Labels labels;
    private int sent;

    Names(Labels labels) {
      this.labels = labels;
    }

    boolean hasNext() {
      return sent < labels.names().size();
    }

    io.github.lcradapter.v1.Labels next() {
      var part = io.github.lcradapter.v1.Labels.newBuilder().setExcept(labels.except());
      long bytes = 0;
      while (hasNext()) {
        String name = labels.names().get(sent);
        bytes += 3L * name.length() + 4;
        if (bytes > NAME_BYTES_PER_PART && part.getNamesCount() > 0) {
          break;
        }
        part.addNames(name);
        sent++;
      }
      return part.build();
    }
  }

  private static io.github.lcradapter.v1.Version encode(Version version) {
    return io.github.lcradapter.v1.Version.newBuilder()
        .setSource(version.source())
        .setEpoch(version.epoch())
        .setPosition(version.position())
        .build();
  }

  private static com.google.protobuf.Duration encode(Duration duration) {
    return com.google.protobuf.Duration.newBuilder()
        .setSeconds(duration.getSeconds())
        .setNanos(duration.getNano())
        .build();
  }
}
