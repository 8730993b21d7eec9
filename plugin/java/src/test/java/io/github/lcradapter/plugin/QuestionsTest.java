package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.CALL;
import static io.github.lcradapter.plugin.Fixtures.NONE;
import static io.github.lcradapter.plugin.Fixtures.ONE;
import static io.github.lcradapter.plugin.Fixtures.VERSION;
import static io.github.lcradapter.plugin.Fixtures.WALK;
import static io.github.lcradapter.plugin.Fixtures.assertFails;
import static io.github.lcradapter.plugin.ScriptedServer.part;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.ByteString;
import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.Bitmap;
import io.github.lcradapter.v1.Failure;
import io.github.lcradapter.v1.Question;
import io.grpc.Status;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

/** How questions are encoded and answers decoded. */
class QuestionsTest extends ScriptedTest {
  private AskRequest sent(Call call, Walk walk, long[] sources, long[] targets) throws Exception {
    AtomicReference<AskRequest> seen = new AtomicReference<>();
    server.script =
        (question, answer) -> {
          seen.set(question);
          answer.onNext(part().build());
        };
    assertEquals(0, sidecar.between(call, walk, sources, targets).size());
    return seen.get();
  }

  private static Bitmap bitmap(int high, int... lows) {
    RoaringBitmap set = RoaringBitmap.bitmapOf(lows);
    ByteBuffer bytes = ByteBuffer.allocate(set.serializedSizeInBytes());
    set.serialize(bytes);
    return Bitmap.newBuilder().setHigh(high).setRoaring(ByteString.copyFrom(bytes.array())).build();
  }

  @Test
  void everyFieldArrives() throws Exception {
    Call call =
        new Call(VERSION, Duration.ofMillis(1500), Duration.ofSeconds(Long.MAX_VALUE), () -> {});
    Walk walk = new Walk(new Labels(List.of("a", "é`|"), true), NONE, true, 0, List.of(9L));
    AskRequest question = sent(call, walk.reverse(), ONE, new long[] {2, Long.MAX_VALUE});
    assertEquals(Question.QUESTION_BETWEEN, question.getQuestion());
    assertEquals(List.of(1L), question.getSourcesList());
    assertEquals(List.of(2L, Long.MAX_VALUE), question.getTargetsList());
    var atLeast = question.getAtLeast();
    assertEquals(
        VERSION, new Version(atLeast.getSource(), atLeast.getEpoch(), atLeast.getPosition()));
    assertEquals(1, question.getPatience().getSeconds());
    assertEquals(500_000_000, question.getPatience().getNanos());
    var got = question.getWalk();
    assertEquals(List.of("a", "é`|"), got.getBackward().getNamesList());
    assertTrue(got.getBackward().getExcept() && !got.getForward().getExcept());
    assertTrue(got.getNonEmpty() && got.hasMaxHops());
    assertEquals(List.of(9L), got.getAvoidList());
    assertFalse(sent(CALL, WALK, ONE, ONE).getWalk().hasMaxHops());
  }

  @Test
  void listsOfAnyLengthArriveInSmallParts() throws Exception {
    Random random = new Random(1);
    List<String> names = IntStream.range(0, 3000).mapToObj(i -> "語".repeat(200) + i).toList();
    for (int length : new int[] {0, 16_384, 16_385, 400_000}) {
      long[] sources = random.longs(length, 0, Long.MAX_VALUE).toArray();
      long[] targets = random.longs(length / 2, 0, Long.MAX_VALUE).toArray();
      List<Long> avoid = random.longs(length * 3L / 2, 0, Long.MAX_VALUE).boxed().toList();
      Walk walk = new Walk(new Labels(names, false), new Labels(names, true), false, 3, avoid);
      AskRequest question = sent(CALL, walk, sources, targets);
      assertEquals(Arrays.stream(sources).boxed().toList(), question.getSourcesList());
      assertEquals(Arrays.stream(targets).boxed().toList(), question.getTargetsList());
      assertEquals(avoid, question.getWalk().getAvoidList());
      assertEquals(names, question.getWalk().getForward().getNamesList());
      assertEquals(names, question.getWalk().getBackward().getNamesList());
      assertEquals(3, question.getWalk().getMaxHops());
    }
    assertEquals(1, server.streams.get());
  }

  @Test
  void partsOfAnAnswerAreJoined() throws Exception {
    server.answerWith(
        part().addReachable(true).clearPosition(), part(), part().addReachable(false));
    assertArrayEquals(
        new boolean[] {true, false}, sidecar.pairs(CALL, WALK, new long[2], new long[2]));

    server.answerWith(part(), part().setCount(1L << 40));
    assertEquals(1L << 40, sidecar.count(CALL, WALK, ONE));

    server.answerWith(
        part().addBitmaps(bitmap(2, 5)).addBitmaps(bitmap(0, 1, -1)),
        part().addBitmaps(bitmap(0, 1, 3)));
    List<Long> nodes = new ArrayList<>();
    sidecar.reach(CALL, WALK, ONE).iterator().forEachRemaining((long node) -> nodes.add(node));
    assertEquals(List.of(1L, 3L, 0xffffffffL, (2L << 32) + 5), nodes);

    server.answerWith(
        part().addSources(1).addSources(3).addTargets(2).addLabels("a"),
        part().addTargets(2).addLabels("b").addReachable(true));
    assertEquals(
        Optional.of(List.of(new Edge(1, "a", 2), new Edge(3, "b", 2))),
        sidecar.witness(CALL, WALK, 1, 3));
    server.answerWith(part().addReachable(true));
    assertEquals(Optional.of(List.of()), sidecar.witness(CALL, WALK, 1, 1));
    server.answerWith(part().addReachable(false));
    assertEquals(Optional.empty(), sidecar.witness(CALL, WALK, 1, 3));
  }

  @Test
  void anAnswerMayBeLargerThanTheFlowControlWindow() throws Exception {
    List<Long> nodes = new Random(2).longs(50_000, 0, Long.MAX_VALUE).boxed().toList();
    AskResponse.Builder[] parts = new AskResponse.Builder[12];
    Arrays.fill(parts, part().addAllSources(nodes).addAllTargets(nodes));
    server.answerWith(parts);
    Pairs pairs = sidecar.between(CALL, WALK, ONE, ONE);
    assertEquals(600_000, pairs.size());
    for (int i = 0; i < pairs.size(); i++) {
      assertEquals(nodes.get(i % nodes.size()), pairs.source(i));
      assertEquals(pairs.source(i), pairs.target(i));
    }
  }

  @Test
  void aFailureVoidsEarlierPartsAndKeepsTheStream() {
    Map.of(
            Status.Code.UNAVAILABLE, Reason.UNAVAILABLE,
            Status.Code.ABORTED, Reason.BEHIND,
            Status.Code.FAILED_PRECONDITION, Reason.FOREIGN,
            Status.Code.OUT_OF_RANGE, Reason.NOT_COVERED,
            Status.Code.DEADLINE_EXCEEDED, Reason.TIMEOUT,
            Status.Code.INVALID_ARGUMENT, Reason.FAILED)
        .forEach(
            (code, reason) -> {
              var failure = Failure.newBuilder().setCode(code.value()).setMessage("because");
              server.answerWith(part().addReachable(true), part().setFailure(failure));
              assertFails(reason, "because", () -> sidecar.pairs(CALL, WALK, ONE, ONE));
            });
    assertEquals(1, server.streams.get());
  }

  @Test
  void aMalformedAnswerIsNoAnswer() {
    server.answerWith(part());
    assertFails(
        Reason.FAILED, "0 booleans instead of 1", () -> sidecar.pairs(CALL, WALK, ONE, ONE));
    assertFails(Reason.FAILED, "0 booleans", () -> sidecar.witness(CALL, WALK, 1, 2));
    server.answerWith(part().setPosition(6));
    assertFails(Reason.FAILED, "position 6, before 7", () -> sidecar.count(CALL, WALK, ONE));
    server.answerWith(part().addSources(1));
    assertFails(Reason.FAILED, "0 targets", () -> sidecar.between(CALL, WALK, ONE, ONE));
    server.answerWith(part().addReachable(true).addSources(1).addTargets(2));
    assertFails(Reason.FAILED, "0 labels", () -> sidecar.witness(CALL, WALK, 1, 2));
    server.answerWith(part().addBitmaps(bitmap(-1, 1)));
    assertFails(Reason.FAILED, "beyond", () -> sidecar.reach(CALL, WALK, ONE));
    Bitmap whole = bitmap(0, 1, 2, 3);
    ByteString cut = whole.getRoaring().substring(0, whole.getRoaring().size() - 2);
    server.answerWith(part().addBitmaps(whole.toBuilder().setRoaring(cut)));
    assertFails(Reason.FAILED, "bitmap cannot be read", () -> sidecar.reach(CALL, WALK, ONE));
  }

  @Test
  void badArgumentsAreTheCallersFault() {
    assertThrows(IllegalArgumentException.class, () -> sidecar.pairs(CALL, WALK, ONE, new long[2]));
    assertThrows(IllegalArgumentException.class, () -> sidecar.witness(CALL, WALK, -1, 2));
  }
}
