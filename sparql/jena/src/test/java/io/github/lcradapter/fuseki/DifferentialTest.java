package io.github.lcradapter.fuseki;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.jena.atlas.iterator.Iter;
import org.apache.jena.graph.Node;
import org.apache.jena.query.TxnType;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;
import org.apache.jena.tdb2.TDB2;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Random writes and queries give what plain Jena gives. */
class DifferentialTest {
  @ParameterizedTest
  @CsvSource({
    "MEMORY, resources, 700", "MEMORY, literals, 500", "MEMORY, predicates, 200",
    "TDB, resources, 200", "TDB, literals, 200", "TDB, union, 200"
  })
  void agreesWithADatasetThatHasNoSidecar(TestDataset.Store store, String variant, int graphs) {
    DatasetGraph plain = store.open();
    DatasetGraph own = store.open();
    for (DatasetGraph dataset : List.of(plain, own)) {
      dataset.getContext().set(TDB2.symUnionDefaultGraph, variant.equals("union"));
    }
    Set<Node> predicates =
        variant.equals("predicates")
            ? Set.of(TestDataset.node("p0"), TestDataset.node("p1"))
            : Set.of();
    try (TestDataset fixture = new TestDataset(own, predicates, Duration.ZERO)) {
      for (int i = 0; i < TestDataset.seeds(graphs); i++) {
        long seed = (long) (store + variant).hashCode() * 1_000_000 + i;
        runCase(
            new RandomCases(seed, variant.equals("literals")),
            fixture,
            plain,
            "seed " + seed + ": ");
      }
      assertTrue(
          fixture.count(Outcome.SIDECAR) > graphs,
          "answers of the sidecar: " + fixture.count(Outcome.SIDECAR));
    }
  }

  private static void runCase(
      RandomCases random, TestDataset fixture, DatasetGraph plain, String where) {
    Consumer<DatasetGraph> next = random.replacement();
    for (int round = 0; round < 3; round++, next = random.write()) {
      boolean aborted = round > 0 && random.oneIn(6);
      for (DatasetGraph dataset : List.of(plain, fixture.dataset)) {
        dataset.begin(TxnType.WRITE);
        next.accept(dataset);
        if (aborted) {
          dataset.abort();
        } else {
          dataset.commit();
        }
        dataset.end();
      }
      assertEquals(quads(plain), quads(fixture.dataset), where + "the data");
      if (!random.oneIn(10)) {
        fixture.awaitReady();
      }
      for (String query : List.of(random.query(), random.query(), random.sequenceQuery())) {
        assertEquals(
            TestDataset.rows(plain, query),
            TestDataset.rows(fixture.dataset, query),
            where + query);
      }
    }
  }

  private static Set<Quad> quads(DatasetGraph dataset) {
    return Txn.calculateRead(dataset, () -> Iter.toSet(dataset.find()));
  }

  @ParameterizedTest
  @EnumSource
  void agreesWhileOthersWrite(TestDataset.Store store, @TempDir Path folder) throws Exception {
    // TDB2's in-memory mode gives wrong triples while a writer is at work.
    DatasetGraph own =
        store == TestDataset.Store.TDB
            ? DatabaseMgr.connectDatasetGraph(folder.toString())
            : store.open();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (TestDataset fixture = new TestDataset(own)) {
      AtomicInteger reads = new AtomicInteger();
      AtomicBoolean ended = new AtomicBoolean();
      BooleanSupplier done =
          () ->
              ended.get()
                  || reads.get() > TestDataset.seeds(600) && fixture.count(Outcome.SIDECAR) > 30;
      Consumer<RandomCases> writer =
          random -> {
            Consumer<DatasetGraph> write = random.oneIn(3) ? random.replacement() : random.write();
            Txn.executeWrite(fixture.dataset, () -> write.accept(fixture.dataset));
            int enough = reads.get() + 6;
            TestDataset.await("readers", () -> reads.get() > enough || done.getAsBoolean());
          };
      Consumer<RandomCases> reader =
          random -> {
            fixture.assertSameRows(random.query());
            assertTrue(
                reads.incrementAndGet() < TestDataset.seeds(100_000), "the sidecar hardly answers");
          };
      List<Future<?>> running = new ArrayList<>();
      for (Consumer<RandomCases> role : List.of(writer, writer, reader, reader)) {
        long first = running.size() * 1_000_000L;
        running.add(
            threads.submit(
                () -> {
                  try {
                    for (long seed = first; !done.getAsBoolean(); seed++) {
                      role.accept(new RandomCases(seed, false));
                    }
                  } finally {
                    ended.set(true);
                  }
                }));
      }
      for (Future<?> thread : running) {
        thread.get();
      }
    } finally {
      threads.shutdown();
    }
  }
}
