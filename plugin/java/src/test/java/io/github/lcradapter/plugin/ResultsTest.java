package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.LONG;
import static io.github.lcradapter.plugin.Fixtures.NONE;
import static io.github.lcradapter.plugin.Fixtures.ONE;
import static io.github.lcradapter.plugin.Fixtures.assertFails;
import static io.github.lcradapter.plugin.Fixtures.eventually;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.Edges;
import io.github.lcradapter.v1.PathsRequest;
import io.github.lcradapter.v1.PathsResponse;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** How results by name are streamed, when sidecars do what a real one does only at rare moments. */
class ResultsTest {
  private static final Call ANY = new Call(Version.ANY, Duration.ZERO, LONG, () -> {});
  private static final String MEBIBYTE = "n".repeat(1 << 20);

  private final List<ScriptedServer> servers = new ArrayList<>();
  private final List<String> sources = new ArrayList<>();
  // A scripted server logs it when a cancelled call had messages left to write.
  private final GrpcLog quiet = new GrpcLog();
  private Sidecar sidecar;

  @AfterEach
  void stop() throws InterruptedException {
    sidecar.close();
    for (ScriptedServer server : servers) {
      server.stop();
    }
    quiet.close();
  }

  private void attach(
      int replicas, BiConsumer<PathsRequest, ServerCallStreamObserver<PathsResponse>> script)
      throws Exception {
    for (int i = 0; i < replicas; i++) {
      servers.add(new ScriptedServer("127.0.0.1", 0));
      servers.get(i).pathsScript = script;
    }
    var addresses = servers.stream().map(server -> "127.0.0.1:" + server.port()).toList();
    sidecar =
        Sidecar.attach(new Remote(String.join(",", addresses), "", false, null), new RecordedLog());
  }

  private Summary ask(Call call, Consumer<ShortestPath> each) throws SidecarException {
    return sidecar.paths(call, new Query("a*"), List.of(), List.of(), each);
  }

  private Summary ask(Call call) throws SidecarException {
    return ask(call, path -> sources.add(path.source()));
  }

  private int asked() {
    return servers.stream().mapToInt(server -> server.streams.get()).sum();
  }

  private static PathsResponse head(String source, long length) {
    var part = PathsResponse.newBuilder().addLengths(length);
    part.getPairsBuilder().addSources(source).addTargets("t");
    return part.build();
  }

  private static void finish(StreamObserver<PathsResponse> answer, long count, String version) {
    var last = PathsResponse.newBuilder();
    last.getSummaryBuilder().setCount(count).getReceiptBuilder().setVersion(version);
    answer.onNext(last.build());
    answer.onCompleted();
  }

  @Test
  void anotherReplicaIsAskedWhileNothingHasBeenDelivered() throws Exception {
    AtomicBoolean died = new AtomicBoolean();
    attach(
        2,
        (question, answer) -> {
          answer.onNext(head(died.get() ? "second" : "first", 0));
          if (died.getAndSet(true)) {
            finish(answer, 1, "db::1");
          } else {
            answer.onNext(head("unfinished", 1));
            answer.onError(Status.UNAVAILABLE.asException());
          }
        });
    ask(ANY);
    assertEquals(List.of("second"), sources);
  }

  @Test
  void aResultThatWasPartlyDeliveredIsNotBegunAgain() throws Exception {
    int parts = ResultStream.HELD_BYTES >> 20;
    List<StreamObserver<PathsResponse>> answers = new CopyOnWriteArrayList<>();
    attach(
        2,
        (question, answer) -> {
          answers.add(answer);
          for (int i = 0; i < parts; i++) {
            answer.onNext(head(MEBIBYTE, 0));
          }
        });
    AtomicInteger delivered = new AtomicInteger();
    Consumer<ShortestPath> dieAtFirst =
        path -> {
          if (delivered.incrementAndGet() == 1) {
            answers.get(0).onError(Status.UNAVAILABLE.asException());
          }
        };
    assertFails(Reason.UNAVAILABLE, "broke off", () -> ask(ANY, dieAtFirst));
    assertEquals(List.of(parts, 1), List.of(delivered.get(), asked()));
  }

  @Test
  void anAnswerThatIsNotWholeFails() throws Exception {
    attach(1, null);
    var edge = Edges.newBuilder().addSources("a").addLabels("b").addTargets("c");
    for (PathsResponse part :
        List.of(
            head("a", 1),
            head("a", -1),
            head("a", 0).toBuilder().setEdges(edge).build(),
            head("a", 0).toBuilder().addLengths(0).build(),
            head("a", 1).toBuilder().setEdges(edge.clearLabels()).build())) {
      servers.get(0).pathsScript =
          (question, answer) -> {
            answer.onNext(part);
            finish(answer, 1, "db::1");
          };
      assertFails(Reason.FAILED, "malformed", () -> ask(ANY));
    }
    servers.get(0).pathsScript = (question, answer) -> answer.onCompleted();
    assertFails(Reason.FAILED, "incomplete", () -> ask(ANY));
    assertEquals(List.of(), sources);
  }

  @Test
  void aSlowConsumerHoldsTheSidecarBackAndOneThatThrowsStopsIt() throws Exception {
    AtomicInteger sent = new AtomicInteger();
    attach(
        1,
        (question, answer) ->
            new Thread(
                    () -> {
                      while (!answer.isCancelled() && sent.get() < 200) {
                        if (answer.isReady()) {
                          answer.onNext(head(MEBIBYTE, 0));
                          sent.incrementAndGet();
                        }
                        LockSupport.parkNanos(100_000);
                      }
                    })
                .start());
    RuntimeException enough = new IllegalStateException();
    Consumer<ShortestPath> slow =
        path -> {
          LockSupport.parkNanos(Duration.ofMillis(500).toNanos());
          throw enough;
        };
    assertSame(enough, assertThrows(RuntimeException.class, () -> ask(ANY, slow)));
    eventually("the call is cancelled", () -> servers.get(0).cancelled.get() == 1);
    assertTrue(sent.get() < 20, sent + " messages were sent");
  }

  @Test
  void silenceTimesOutAndCancels() throws Exception {
    attach(1, (question, answer) -> finish(answer, 0, "db::1"));
    ask(ANY);
    servers.get(0).pathsScript = (question, answer) -> {};
    Call hasty = new Call(Version.ANY, Duration.ZERO, Duration.ofMillis(200), () -> {});
    assertFails(Reason.TIMEOUT, "sent nothing", () -> ask(hasty));
    eventually("the call is cancelled", () -> servers.get(0).cancelled.get() == 1);
  }

  @Test
  void noAnswerIsOlderThanAnEarlierOne() throws Exception {
    List<String> wanted = new CopyOnWriteArrayList<>();
    List<Object> replies = new CopyOnWriteArrayList<>();
    attach(
        1,
        (question, answer) -> {
          var query = question.getQuery();
          wanted.add(query.getAtLeast() + " " + query.getPatience().getSeconds());
          Object reply = replies.remove(0);
          if (reply instanceof Status refusal) {
            answer.onError(refusal.asException());
          } else {
            finish(answer, 0, reply.toString());
          }
        });
    replies.addAll(List.of("sidecar-own::3", "a+b%3A:e:5", "a+b%3A:e:5"));
    ask(ANY);
    assertEquals(new Version("a b:", "e", 5), ask(ANY).version());
    ask(new Call(new Version("a b:", "e", 2), Duration.ofSeconds(1), LONG, () -> {}));
    assertEquals(List.of(" 0", " 0", "a+b%3A:e:5 1"), wanted);

    // A sidecar takes any later epoch for as new as this one, so only the client can tell.
    replies.add("a+b%3A:e:4");
    Call earlierEpoch = new Call(new Version("a b:", "d", 9), Duration.ZERO, LONG, () -> {});
    assertFails(Reason.BEHIND, "before", () -> ask(earlierEpoch));

    wanted.clear();
    replies.addAll(List.of(Status.ABORTED, "a+b%3A:f:1", Status.FAILED_PRECONDITION, "other::1"));
    assertEquals("f", ask(ANY).version().epoch());
    assertEquals("other", ask(ANY).version().source());
    assertEquals(List.of("a+b%3A:e:5 0", "a+b%3A:e:5 30", "a+b%3A:f:1 0", " 0"), wanted);
  }

  @Test
  void aSidecarThatIsTooOldGivesNoAnswer() throws Exception {
    attach(2, null);
    servers.forEach(server -> server.answerWith(ScriptedServer.part().setCount(1)));
    Walk walk = new Walk(Expression.hop(NONE, NONE), Walk.UNBOUNDED, List.of());
    eventually(
        "both have been asked",
        () -> {
          assertFails(Reason.NOT_COVERED, "too old", () -> sidecar.count(Fixtures.CALL, walk, ONE));
          return servers.stream().allMatch(server -> server.streams.get() > 0);
        });
    assertFails(Reason.NOT_COVERED, "too old", () -> ask(ANY));

    servers.get(1).answerWith(ScriptedServer.part().setCount(2).setUsedExpression(true));
    servers.get(1).pathsScript = (question, answer) -> finish(answer, 0, "db:epoch:7");
    for (int i = 0; i < 4; i++) {
      assertEquals(2, sidecar.count(Fixtures.CALL, walk, ONE));
      assertEquals(Fixtures.VERSION, ask(ANY).version());
    }
  }
}
