package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.CALL;
import static io.github.lcradapter.plugin.Fixtures.ONE;
import static io.github.lcradapter.plugin.Fixtures.WALK;
import static io.github.lcradapter.plugin.Fixtures.assertFails;
import static io.github.lcradapter.plugin.Fixtures.eventually;
import static io.github.lcradapter.plugin.ScriptedServer.part;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.abort;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.Failure;
import io.grpc.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Which replica is asked. Each returns its own index as the count, to identify itself. */
class ReplicasTest {
  private final List<ScriptedServer> servers = new ArrayList<>();
  private Sidecar sidecar;

  @AfterEach
  void stop() throws InterruptedException {
    if (sidecar != null) {
      sidecar.close();
    }
    for (ScriptedServer server : servers) {
      server.stop();
    }
  }

  private ScriptedServer start(String host, int port) throws IOException {
    servers.add(new ScriptedServer(host, port));
    moveToPosition(servers.size() - 1, 7);
    return servers.get(servers.size() - 1);
  }

  private void moveToPosition(int replica, long position) {
    Failure behind = Failure.newBuilder().setCode(Status.Code.ABORTED.value()).build();
    servers.get(replica).script =
        (question, answer) ->
            answer.onNext(
                question.getAtLeast().getPosition() > position
                    ? AskResponse.newBuilder().setFailure(behind).build()
                    : part().setPosition(position).setCount(replica).build());
  }

  private void attach(String address) {
    sidecar = Sidecar.attach(new Remote(address, "", false, null), new RecordedLog());
  }

  private void attachToTwo() throws IOException {
    attach(
        "127.0.0.1:" + start("127.0.0.1", 0).port() + ",localhost:" + start("127.0.0.1", 0).port());
  }

  private long answeringReplica() throws SidecarException {
    return sidecar.count(CALL, WALK, ONE);
  }

  private void awaitAnswersFromBoth() throws Exception {
    Set<Long> seen = new HashSet<>();
    eventually("both have answered", () -> seen.add(answeringReplica()) && seen.size() == 2);
  }

  @Test
  void aNameWithTwoAddressesIsTwoReplicas() throws Exception {
    int port = start("127.0.0.1", 0).port();
    try {
      start("127.0.0.2", port);
    } catch (IOException e) {
      abort("this machine has only one loopback address");
    }
    attach("replicas.test:" + port);
    awaitAnswersFromBoth();
  }

  @Test
  void onlyAReadyReplicaGetsStreams() throws Exception {
    start("127.0.0.1", 0).setReady(false);
    attach("127.0.0.1:" + servers.get(0).port() + ",127.0.0.1:" + start("127.0.0.1", 0).port());
    // After each refusal the client opens a new stream, for which gRPC picks a replica again.
    moveToPosition(1, 0);
    assertFails(Reason.BEHIND, "", this::answeringReplica);
    assertEquals(0, servers.get(0).streams.get());
    servers.get(0).setReady(true);
    moveToPosition(1, 7);
    awaitAnswersFromBoth();
  }

  @Test
  void noAnswerIsOlderThanOneBefore() throws Exception {
    attachToTwo();
    moveToPosition(1, 8);
    eventually("the newer one has answered", () -> answeringReplica() == 1);
    servers.remove(1).stop();
    assertFails(Reason.BEHIND, "", this::answeringReplica);
    moveToPosition(0, 8);
    assertEquals(0, answeringReplica());
  }

  @Test
  void aReplicaThatIsBehindIsSkipped() throws Exception {
    attachToTwo();
    awaitAnswersFromBoth();
    for (int ahead = 0; ahead < 2; ahead++) {
      moveToPosition(ahead, 7);
      moveToPosition(1 - ahead, 6);
      assertEquals(ahead, answeringReplica());
    }
  }

  @Test
  void aReplicaThatComesBackIsAskedAgain() throws Exception {
    attachToTwo();
    int port = servers.get(1).port();
    servers.remove(1).stop();
    assertEquals(0, answeringReplica());
    start("127.0.0.1", port);
    eventually("it has answered", () -> answeringReplica() == 1);
  }

  @Test
  void halfAnAnswerIsDropped() throws Exception {
    attachToTwo();
    AtomicBoolean broke = new AtomicBoolean();
    for (ScriptedServer server : servers) {
      server.script =
          (question, answer) -> {
            answer.onNext(part().addReachable(true).setMore(true).build());
            if (broke.getAndSet(true)) {
              answer.onNext(part().addReachable(false).build());
            } else {
              answer.onError(Status.UNAVAILABLE.asException());
            }
          };
    }
    long[] two = {1, 2};
    assertArrayEquals(new boolean[] {true, false}, sidecar.pairs(CALL, WALK, two, two));
  }
}
