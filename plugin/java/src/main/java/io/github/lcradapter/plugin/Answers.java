package io.github.lcradapter.plugin;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.Bitmap;
import io.github.lcradapter.v1.StatusResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import org.roaringbitmap.RoaringBitmap;

/** Decodes an answer from its parts, and rejects one that does not fit its question. */
final class Answers {
  private Answers() {}

  static AskResponse last(List<AskResponse> parts) {
    return parts.get(parts.size() - 1);
  }

  /** Throws if a part reports a failure, or if the answer is for another walk or older version. */
  static void requireSuccess(List<AskResponse> parts, Request request) throws SidecarException {
    for (AskResponse part : parts) {
      if (part.hasFailure()) {
        throw Failures.of(part.getFailure());
      }
    }
    if (request.walk().expression() != null && !last(parts).getUsedExpression()) {
      throw new SidecarException(
          Reason.NOT_COVERED, "the sidecar is too old for a walk with an expression: upgrade it");
    }
    Version atLeast = request.call().atLeast();
    long position = last(parts).getPosition();
    if (Long.compareUnsigned(position, atLeast.position()) < 0) {
      throw malformed("it is from position " + position + ", before " + atLeast.position());
    }
  }

  static boolean[] booleans(List<AskResponse> parts, int expected) throws SidecarException {
    requireLength(parts, AskResponse::getReachableCount, expected, "booleans");
    boolean[] answers = new boolean[expected];
    int at = 0;
    for (AskResponse part : parts) {
      for (int i = 0; i < part.getReachableCount(); i++) {
        answers[at++] = part.getReachable(i);
      }
    }
    return answers;
  }

  static NodeSet set(List<AskResponse> parts) throws SidecarException {
    NodeSet set = new NodeSet();
    for (AskResponse part : parts) {
      for (Bitmap bitmap : part.getBitmapsList()) {
        if (bitmap.getHigh() < 0) {
          throw malformed("it has a node beyond 2^63-1");
        }
        set.addAll(bitmap.getHigh(), decode(bitmap));
      }
    }
    set.rebuildDense();
    return set;
  }

  static Pairs pairs(List<AskResponse> parts) throws SidecarException {
    int size = length(parts, AskResponse::getSourcesCount);
    requireLength(parts, AskResponse::getTargetsCount, size, "targets");
    long[] sources = new long[size];
    long[] targets = new long[size];
    int source = 0;
    int target = 0;
    for (AskResponse part : parts) {
      for (int i = 0; i < part.getSourcesCount(); i++) {
        sources[source++] = part.getSources(i);
      }
      for (int i = 0; i < part.getTargetsCount(); i++) {
        targets[target++] = part.getTargets(i);
      }
    }
    return new Pairs(sources, targets);
  }

  static Optional<List<Edge>> path(List<AskResponse> parts) throws SidecarException {
    if (!booleans(parts, 1)[0]) {
      return Optional.empty();
    }
    Pairs ends = pairs(parts);
    requireLength(parts, AskResponse::getLabelsCount, ends.size(), "labels");
    List<Edge> edges = new ArrayList<>(ends.size());
    for (AskResponse part : parts) {
      for (String label : part.getLabelsList()) {
        edges.add(new Edge(ends.source(edges.size()), label, ends.target(edges.size())));
      }
    }
    return Optional.of(edges);
  }

  static SidecarStatus status(StatusResponse status) {
    var sent = status.getVersion();
    var version = new Version(sent.getSource(), sent.getEpoch(), sent.getPosition());
    return new SidecarStatus(
        status.getPhase().name().replace("PHASE_", "").toLowerCase(Locale.ROOT),
        status.getError(),
        status.getSyncError(),
        status.hasVersion() ? Optional.of(version) : Optional.empty(),
        status.getAgeSeconds(),
        status.getNodes(),
        status.getEdges(),
        status.getOverlayEdges(),
        status.getLoads(),
        status.getRebuilds());
  }

  static Summary summary(io.github.lcradapter.v1.Summary summary) throws SidecarException {
    Version version;
    try {
      version = Version.parse(summary.getReceipt().getVersion());
    } catch (IllegalArgumentException e) {
      throw malformed(e.getMessage());
    }
    return new Summary(
        summary.getCount(),
        summary.getTruncated(),
        version,
        summary.getReceipt().getTier(),
        summary.getWarnings().getUnknownNodesList(),
        summary.getWarnings().getMoreUnknownNodes(),
        summary.getWarnings().getUnknownLabelsList());
  }

  private static RoaringBitmap decode(Bitmap bitmap) throws SidecarException {
    RoaringBitmap lows = new RoaringBitmap();
    try {
      lows.deserialize(bitmap.getRoaring().asReadOnlyByteBuffer());
    } catch (IOException | RuntimeException e) {
      throw malformed("a bitmap cannot be read: " + e);
    }
    return lows;
  }

  private static int length(List<AskResponse> parts, ToIntFunction<AskResponse> list)
      throws SidecarException {
    long length = 0;
    for (AskResponse part : parts) {
      length += list.applyAsInt(part);
    }
    if (length > Integer.MAX_VALUE - 8) {
      throw new SidecarException(Reason.FAILED, length + " results do not fit in an array");
    }
    return (int) length;
  }

  private static void requireLength(
      List<AskResponse> parts, ToIntFunction<AskResponse> list, int expected, String what)
      throws SidecarException {
    int length = length(parts, list);
    if (length != expected) {
      throw malformed("it has " + length + " " + what + " instead of " + expected);
    }
  }

  static SidecarException malformed(String why) {
    return new SidecarException(Reason.FAILED, "the sidecar's answer is malformed: " + why);
  }
}
