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

/** The sidecar answers only at the reader's version, and catches up after each failure. */
class VersionsTest {
  private static final String QUERY = "SELECT * { :n0 :p+ ?y }";

  private static Quad edge(int from, int to) {
    return TestDataset.edge(Quad.defaultGraphIRI, from, to);
  }

  private static TestDataset withOneEdge(DatasetGraph store) {
    Txn.executeWrite(store, () -> store.add(edge(0, 1)));
    return new TestDataset(store);
  }

  private static void inOtherThread(Runnable task) {
    CompletableFuture.runAsync(task).join();
  }

  @ParameterizedTest
  @EnumSource
  void anOlderReaderKeepsItsSnapshot(TestDataset.Store store) {
    try (TestDataset fixture = withOneEdge(store.open())) {
      Txn.executeRead(
          fixture.dataset,
          () -> {
            inOtherThread(() -> fixture.update("INSERT DATA { :n0 :name 'no edge' }"));
            assertEquals(1, fixture.assertSameRows(SIDECAR, QUERY).size());
            inOtherThread(() -> fixture.update("INSERT DATA { :n1 :p :n2 }"));
            assertEquals(1, fixture.assertSameRows(BEHIND, QUERY).size());
          });
      assertEquals(2, fixture.assertSameRows(SIDECAR, QUERY).size());
    }
  }

  @Test
  void aLaterAnswerIsRefused() {
    try (TestDataset fixture = withOneEdge(TestDataset.Store.MEMORY.open())) {
      Call old =
          new Call(
              fixture.dataset.feeder.state().version(),
              Duration.ZERO,
              Duration.ofMinutes(1),
              () -> {});
      fixture.update("INSERT DATA { :n1 :p :n2 }");
      Labels all = new Labels(List.of(), true);
      Walk walk = new Walk(all, all, false, -1, List.of());
      assertEquals(
          Reason.BEHIND,
          assertThrows(
                  SidecarException.class, () -> fixture.dataset.feeder.sidecar.reach(old, walk, 0))
              .reason());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aWriterSeesItsOwnWrites(TestDataset.Store store) {
    try (TestDataset fixture = withOneEdge(store.open())) {
      fixture.dataset.begin(TxnType.WRITE);
      assertEquals(1, TestDataset.rows(fixture.dataset, QUERY).size());
      fixture.dataset.add(edge(1, 2));
      assertEquals(2, TestDataset.rows(fixture.dataset, QUERY).size());
      fixture.dataset.abort();
      fixture.dataset.end();
      assertEquals(List.of(1L, 1L), List.of(fixture.count(SIDECAR), fixture.count(BEHIND)));
      assertEquals(1, fixture.assertSameRows(SIDECAR, QUERY).size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aPromotionMayMoveTheSnapshot(TestDataset.Store store) {
    try (TestDataset fixture = withOneEdge(store.open())) {
      // TDB2 goes by the type, whatever the promotion asks for.
      fixture.dataset.begin(
          store == TestDataset.Store.TDB ? TxnType.READ_COMMITTED_PROMOTE : TxnType.READ_PROMOTE);
      inOtherThread(() -> fixture.update("INSERT DATA { :n1 :p :n2 }"));
      assertTrue(fixture.dataset.promote(Promote.READ_COMMITTED));
      assertEquals(2, TestDataset.rows(fixture.dataset, QUERY).size());
      fixture.dataset.add(edge(2, 3));
      fixture.dataset.commit();
      fixture.dataset.end();
      fixture.awaitReady();
      assertEquals(3, fixture.assertSameRows(SIDECAR, QUERY).size());
      Txn.execute(fixture.dataset, () -> fixture.dataset.add(edge(3, 4)));
      fixture.awaitReady();
      assertEquals(4, fixture.assertSameRows(SIDECAR, QUERY).size());
    }
  }

  @Test
  void followsCompactionAndWritesThatBypassTheWrapper(@TempDir Path folder) {
    DatasetGraph store = DatabaseMgr.connectDatasetGraph(folder.toString());
    try (TestDataset fixture = withOneEdge(store)) {
      Txn.executeWrite(store, () -> store.add(edge(1, 2)));
      assertEquals(2, fixture.assertSameRows(QUERY).size());
      fixture.update("INSERT DATA { :n2 :p :n3 }");
      assertEquals(3, fixture.assertSameRows(SIDECAR, QUERY).size());
      DatabaseMgr.compact(store, true);
      assertEquals(3, fixture.assertSameRows(QUERY).size());
      fixture.awaitReady();
      assertEquals(3, fixture.assertSameRows(SIDECAR, QUERY).size());
    } finally {
      TDBInternal.expel(store);
    }
  }

  @Test
  void aHugeTransactionCausesANewLoad() {
    int length = 100;
    try (TestDataset fixture = withOneEdge(TestDataset.Store.MEMORY.open())) {
      String epoch = fixture.dataset.feeder.state().version().epoch();
      Txn.executeWrite(
          fixture.dataset,
          () -> {
            IntStream.range(0, WriteSet.MAX_QUADS)
                .forEach(i -> fixture.dataset.delete(edge(-1, i)));
            IntStream.range(0, length).forEach(i -> fixture.dataset.add(edge(i, i + 1)));
          });
      fixture.awaitReady();
      assertNotEquals(epoch, fixture.dataset.feeder.state().version().epoch());
      assertEquals(length, TestDataset.rows(fixture.dataset, QUERY).size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void aKilledChildIsFedAgain(TestDataset.Store store) {
    try (TestDataset fixture = withOneEdge(store.open())) {
      ProcessHandle child =
          ProcessHandle.of(fixture.dataset.feeder.sidecar.pid().orElseThrow()).orElseThrow();
      child.destroyForcibly();
      assertEquals(1, fixture.assertSameRows(QUERY).size());
      TestDataset.await("the child's end", () -> !child.isAlive());
      fixture.update("INSERT DATA { :n1 :p :n2 }");
      assertEquals(2, fixture.assertSameRows(SIDECAR, QUERY).size());
    }
  }

  @Test
  void aHungChildHoldsUpNeitherATimeoutNorAWriter() throws Exception {
    try (TestDataset fixture = withOneEdge(TestDataset.Store.MEMORY.open())) {
      signal(fixture, "STOP");
      try {
        assertThrows(
            QueryCancelledException.class,
            () ->
                Txn.executeRead(
                    fixture.dataset,
                    () -> {
                      try (QueryExec exec =
                          QueryExec.dataset(fixture.dataset)
                              .query(TestDataset.PREFIXES + QUERY)
                              .overallTimeout(200, TimeUnit.MILLISECONDS)
                              .build()) {
                        exec.select().materialize();
                      }
                    }));
        fixture.dataset.feeder.markUnresponsive();
        assertEquals(1, fixture.assertSameRows(BEHIND, QUERY).size());
        TestDataset.update(fixture.dataset, "INSERT DATA { :n1 :p :n2 }");
        assertEquals(2, fixture.assertSameRows(BEHIND, QUERY).size());
      } finally {
        signal(fixture, "CONT");
      }
      fixture.awaitReady();
      assertEquals(2, fixture.assertSameRows(SIDECAR, QUERY).size());
    }
  }

  private static void signal(TestDataset fixture, String name) throws Exception {
    long pid = fixture.dataset.feeder.sidecar.pid().orElseThrow();
    assertEquals(0, new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid).start().waitFor());
  }
}
