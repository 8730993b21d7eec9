package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.CALL;
import static io.github.lcradapter.plugin.Fixtures.LONG;
import static io.github.lcradapter.plugin.Fixtures.ONE;
import static io.github.lcradapter.plugin.Fixtures.VERSION;
import static io.github.lcradapter.plugin.Fixtures.WALK;
import static io.github.lcradapter.plugin.Fixtures.assertFails;
import static io.github.lcradapter.plugin.Fixtures.awaitNoThreads;
import static io.github.lcradapter.plugin.Fixtures.eventually;
import static io.github.lcradapter.plugin.Fixtures.state;
import static io.github.lcradapter.plugin.ScriptedServer.part;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.Question;
import io.grpc.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** When a stream is reused, given up or replaced. */
class StreamsTest extends ScriptedTest {
  private void echo() {
    server.script =
        (question, answer) -> answer.onNext(part().setCount(question.getSources(0)).build());
  }

  private void assertEchoes(long node) throws SidecarException {
    assertEquals(node, sidecar.count(CALL, WALK, new long[] {node}));
  }

  /** Leaves an idle stream, on which the next question gets half an answer. */
  private void stall() throws SidecarException {
    echo();
    assertEchoes(1);
    server.script = (question, answer) -> answer.onNext(part().setMore(true).build());
  }

  private void assertStreamWasDiscarded() throws Exception {
    eventually("the server sees the cancellation", () -> server.cancelled.get() == 1);
    echo();
    assertEchoes(2);
    assertEquals(2, server.streams.get());
  }

  private static Call checking(Runnable check) {
    return new Call(VERSION, Duration.ZERO, LONG, check);
  }

  @Test
  void aTimeoutCancels() throws Exception {
    stall();
    Call shortTimeout = new Call(VERSION, Duration.ZERO, Duration.ofMillis(100), () -> {});
    assertFails(Reason.TIMEOUT, "100 ms", () -> sidecar.count(shortTimeout, WALK, ONE));
    assertStreamWasDiscarded();
  }

  @Test
  void whatTheCheckThrowsCancelsAndPassesThrough() throws Exception {
    stall();
    Error terminated = new Error("terminated");
    AtomicInteger checks = new AtomicInteger();
    Call call =
        checking(
            () -> {
              if (checks.incrementAndGet() == 3) {
                throw terminated;
              }
            });
    assertSame(terminated, assertThrows(Error.class, () -> sidecar.count(call, WALK, ONE)));
    assertStreamWasDiscarded();
  }

  @Test
  void interruptionCancels() throws Exception {
    stall();
    Call call = checking(Thread.currentThread()::interrupt);
    assertFails(Reason.FAILED, "interrupted", () -> sidecar.count(call, WALK, ONE));
    assertTrue(Thread.interrupted());
    assertStreamWasDiscarded();
  }

  @Test
  void closingFailsARunningCall() throws Exception {
    stall();
    assertFails(
        Reason.UNAVAILABLE, "closed", () -> sidecar.count(checking(sidecar::close), WALK, ONE));
    awaitNoThreads();
  }

  @Test
  void aCallThatOverlapsClosingGivesNettyNoWork() throws Exception {
    echo();
    Connection connection = new Connection(new Remote("unix:" + socket, "", false, null), s -> {});
    Request request = new Request(Question.QUESTION_COUNT, CALL, WALK, ONE, ONE);
    AskStream stream = new AskStream(connection);
    stream.ask(request);
    try (GrpcLog grpc = new GrpcLog()) {
      connection.close();
      // As for a thread that found the stream open just before it was closed.
      stream.endStatus = null;
      assertFails(Reason.UNAVAILABLE, "connection is closed", () -> stream.ask(request));
      assertFails(Reason.UNAVAILABLE, "connection is closed", () -> connection.status(LONG));
      assertEquals(List.of(), grpc.lines);
    }
  }

  @Test
  void closingAtAnyMomentOnlyMakesCallsUnavailable() throws Exception {
    echo();
    try (GrpcLog grpc = new GrpcLog()) {
      for (int calls = 0; calls < 30; calls++) {
        closeWhileAskingAfter(calls);
      }
      assertEquals(List.of(), grpc.lines);
    }
  }

  private void closeWhileAskingAfter(int calls) throws Exception {
    Sidecar client =
        Sidecar.attach(new Remote("unix:" + socket, "", false, null), new RecordedLog());
    for (int i = 0; i < calls; i++) {
      client.count(CALL, WALK, ONE);
    }
    Thread closer = new Thread(client::close);
    closer.start();
    assertFails(
        Reason.UNAVAILABLE,
        "",
        () -> {
          while (true) {
            assertEquals(1, client.count(CALL, WALK, ONE));
          }
        });
    closer.join();
  }

  @Test
  void patienceIsAddedToTheTimeout() throws Exception {
    server.script =
        (question, answer) -> {
          LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
          answer.onNext(part().setCount(5).build());
        };
    Call patient = new Call(VERSION, LONG, Duration.ofMillis(1), () -> {});
    assertEquals(5, sidecar.count(patient, WALK, ONE));
  }

  @Test
  void aPooledStreamThatBreaksIsReplacedOnce() throws Exception {
    stall();
    server.script =
        (question, answer) -> {
          echo();
          answer.onNext(part().setMore(true).build());
          answer.onError(Status.UNAVAILABLE.asException());
        };
    assertEchoes(2);
    server.script = (question, answer) -> answer.onCompleted();
    assertFails(Reason.UNAVAILABLE, "ended the stream", () -> sidecar.count(CALL, WALK, ONE));
    assertEquals(3, server.streams.get());
  }

  @Test
  void theFirstCallAfterARestartIsServed() throws Exception {
    for (int i = 0; i < 5; i++) {
      echo();
      assertEchoes(i);
      server.stop();
      server = new ScriptedServer(socket);
      // Status does not touch the pool, and only finds that the connection is back.
      eventually("the client has reconnected", () -> state(sidecar).contains("too old"));
    }
  }

  @Test
  void eachThreadGetsItsOwnAnswers() throws Exception {
    echo();
    int threads = 16;
    List<Callable<Void>> askers =
        LongStream.range(0, threads)
            .<Callable<Void>>mapToObj(
                thread ->
                    () -> {
                      for (int i = 0; i < 200; i++) {
                        assertEchoes(thread * 1000 + i);
                      }
                      return null;
                    })
            .toList();
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      for (Future<Void> asker : pool.invokeAll(askers)) {
        asker.get();
      }
    } finally {
      pool.shutdown();
    }
    assertTrue(server.streams.get() <= threads, server.streams + " streams");
  }
}
