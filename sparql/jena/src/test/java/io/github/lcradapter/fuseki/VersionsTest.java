package io.github.lcradapter.fuseki;

import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.BEHIND;
import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.SIDECAR;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.Call;
import io.github.lcradapter.plugin.Labels;
import io.github.lcradapter.plugin.SidecarException;
import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.plugin.Walk;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.jena.query.QueryCancelledException;
import org.apache.jena.query.TxnType;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Transactional.Promote;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;
import org.apache.jena.tdb2.sys.TDBInternal;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The sidecar answers only at the reader's version, and finds its way back to it. */
class VersionsTest {
  private static final String QUERY = "SELECT * { :n0 :p+ ?y }";

  private static Quad edge(int from, int to) {
    return Rig.edge(Quad.defaultGraphIRI, from, to);
  }

  private static Rig withOneEdge(DatasetGraph store) {
    Txn.executeWrite(store, () -> store.add(edge(0, 1)));
    return new Rig(store);
  }

  private static void elsewhere(Runnable task) {
    CompletableFuture.runAsync(task).join();
  }

  @ParameterizedTest
  @EnumSource
  void anOlderReaderKeepsItsSnapshot(Rig.Store store) {
    try (Rig rig = withOneEdge(store.open())) {
      Txn.executeRead(
          rig.dataset,
          () -> {
            elsewhere(() -> rig.update("INSERT DATA { :n0 :name 'no edge' }"));
            assertEquals(1, rig.same(SIDECAR, QUERY).size());
            elsewhere(() -> rig.update("INSERT DATA { :n1 :p :n2 }"));
            assertEquals(1, rig.same(BEHIND, QUERY).size());
          });
      assertEquals(2, rig.same(SIDECAR, QUERY).size());
    }
  }

  @Test
  void aLaterAnswerIsRefused() {
    try (Rig rig = withOneEdge(Rig.Store.MEMORY.open())) {
      Call old =
          new Call(
              rig.dataset.feeder().head().version(),
              Duration.ZERO,
              Duration.ofMinutes(1),
              () -> {});
      rig.update("INSERT DATA { :n1 :p :n2 }");
      Labels all = new Labels(List.of(), true);
      Walk walk = new Walk(all, all, false, -1, List.of());
      assertEquals(
          Reason.BEHIND,
          assertThrows(
                  SidecarException.class, () -> rig.dataset.feeder().sidecar().reach(old, walk, 0))
              .reason());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aWriterSeesItsOwnWrites(Rig.Store store) {
    try (Rig rig = withOneEdge(store.open())) {
      rig.dataset.begin(TxnType.WRITE);
      assertEquals(1, Rig.rows(rig.dataset, QUERY).size());
      rig.dataset.add(edge(1, 2));
      assertEquals(2, Rig.rows(rig.dataset, QUERY).size());
      rig.dataset.abort();
      rig.dataset.end();
      assertEquals(List.of(1L, 1L), List.of(rig.count(SIDECAR), rig.count(BEHIND)));
      assertEquals(1, rig.same(SIDECAR, QUERY).size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aPromotionMayMoveTheSnapshot(Rig.Store store) {
    try (Rig rig = withOneEdge(store.open())) {
      // TDB2 goes by the type, whatever the promotion asks for.
      rig.dataset.begin(
          store == Rig.Store.TDB ? TxnType.READ_COMMITTED_PROMOTE : TxnType.READ_PROMOTE);
      elsewhere(() -> rig.update("INSERT DATA { :n1 :p :n2 }"));
      assertTrue(rig.dataset.promote(Promote.READ_COMMITTED));
      assertEquals(2, Rig.rows(rig.dataset, QUERY).size());
      rig.dataset.add(edge(2, 3));
      rig.dataset.commit();
      rig.dataset.end();
      rig.awaitReady();
      assertEquals(3, rig.same(SIDECAR, QUERY).size());
      Txn.execute(rig.dataset, () -> rig.dataset.add(edge(3, 4)));
      rig.awaitReady();
      assertEquals(4, rig.same(SIDECAR, QUERY).size());
    }
  }

  @Test
  void followsCompactionAndWritesThatPassItBy(@TempDir Path folder) {
    DatasetGraph store = DatabaseMgr.connectDatasetGraph(folder.toString());
    try (Rig rig = withOneEdge(store)) {
      Txn.executeWrite(store, () -> store.add(edge(1, 2)));
      assertEquals(2, rig.same(QUERY).size());
      rig.update("INSERT DATA { :n2 :p :n3 }");
      assertEquals(3, rig.same(SIDECAR, QUERY).size());
      DatabaseMgr.compact(store, true);
      assertEquals(3, rig.same(QUERY).size());
      rig.awaitReady();
      assertEquals(3, rig.same(SIDECAR, QUERY).size());
    } finally {
      TDBInternal.expel(store);
    }
  }

  @Test
  void aHugeTransactionIsReadAnew() {
    int length = 100;
    try (Rig rig = withOneEdge(Rig.Store.MEMORY.open())) {
      String epoch = rig.dataset.feeder().head().version().epoch();
      Txn.executeWrite(
          rig.dataset,
          () -> {
            IntStream.range(0, Writes.MOST_QUADS).forEach(i -> rig.dataset.delete(edge(-1, i)));
            IntStream.range(0, length).forEach(i -> rig.dataset.add(edge(i, i + 1)));
          });
      rig.awaitReady();
      assertNotEquals(epoch, rig.dataset.feeder().head().version().epoch());
      assertEquals(length, Rig.rows(rig.dataset, QUERY).size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aKilledChildIsFedAgain(Rig.Store store) {
    try (Rig rig = withOneEdge(store.open())) {
      ProcessHandle child =
          ProcessHandle.of(rig.dataset.feeder().sidecar().pid().orElseThrow()).orElseThrow();
      child.destroyForcibly();
      assertEquals(1, rig.same(QUERY).size());
      Rig.await("the child's end", () -> !child.isAlive());
      rig.update("INSERT DATA { :n1 :p :n2 }");
      assertEquals(2, rig.same(SIDECAR, QUERY).size());
    }
  }

  @Test
  void aHungChildHoldsUpNeitherATimeoutNorAWriter() throws Exception {
    try (Rig rig = withOneEdge(Rig.Store.MEMORY.open())) {
      signal(rig, "STOP");
      try {
        assertThrows(
            QueryCancelledException.class,
            () ->
                Txn.executeRead(
                    rig.dataset,
                    () -> {
                      try (QueryExec exec =
                          QueryExec.dataset(rig.dataset)
                              .query(Rig.PREFIXES + QUERY)
                              .overallTimeout(200, TimeUnit.MILLISECONDS)
                              .build()) {
                        exec.select().materialize();
                      }
                    }));
        rig.dataset.feeder().doubt();
        assertEquals(1, rig.same(BEHIND, QUERY).size());
        Rig.update(rig.dataset, "INSERT DATA { :n1 :p :n2 }");
        assertEquals(2, rig.same(BEHIND, QUERY).size());
      } finally {
        signal(rig, "CONT");
      }
      rig.awaitReady();
      assertEquals(2, rig.same(SIDECAR, QUERY).size());
    }
  }

  private static void signal(Rig rig, String name) throws Exception {
    long pid = rig.dataset.feeder().sidecar().pid().orElseThrow();
    assertEquals(0, new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid).start().waitFor());
  }
}
