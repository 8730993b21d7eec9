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
  void agreesWithATwinThatHasNoSidecar(Rig.Store store, String variant, int graphs) {
    DatasetGraph plain = store.open();
    DatasetGraph own = store.open();
    for (DatasetGraph dataset : List.of(plain, own)) {
      dataset.getContext().set(TDB2.symUnionDefaultGraph, variant.equals("union"));
    }
    Set<Node> predicates =
        variant.equals("predicates") ? Set.of(Rig.node("p0"), Rig.node("p1")) : Set.of();
    try (Rig rig = new Rig(own, predicates, Duration.ZERO)) {
      for (int i = 0; i < Rig.seeds(graphs); i++) {
        long seed = (long) (store + variant).hashCode() * 1_000_000 + i;
        play(new Dice(seed, variant.equals("literals")), rig, plain, "seed " + seed + ": ");
      }
      assertTrue(
          rig.count(Outcome.SIDECAR) > graphs,
          "answers of the sidecar: " + rig.count(Outcome.SIDECAR));
    }
  }

  private static void play(Dice dice, Rig rig, DatasetGraph plain, String where) {
    Consumer<DatasetGraph> next = dice.replacement();
    for (int round = 0; round < 3; round++, next = dice.write()) {
      boolean aborted = round > 0 && dice.oneIn(6);
      for (DatasetGraph dataset : List.of(plain, rig.dataset)) {
        dataset.begin(TxnType.WRITE);
        next.accept(dataset);
        if (aborted) {
          dataset.abort();
        } else {
          dataset.commit();
        }
        dataset.end();
      }
      assertEquals(quads(plain), quads(rig.dataset), where + "the data");
      if (!dice.oneIn(10)) {
        rig.awaitReady();
      }
      for (int i = 0; i < 2; i++) {
        String query = dice.query();
        assertEquals(Rig.rows(plain, query), Rig.rows(rig.dataset, query), where + query);
      }
    }
  }

  private static Set<Quad> quads(DatasetGraph dataset) {
    return Txn.calculateRead(dataset, () -> Iter.toSet(dataset.find()));
  }

  @ParameterizedTest
  @EnumSource
  void agreesWhileOthersWrite(Rig.Store store, @TempDir Path folder) throws Exception {
    // TDB2's own stand-in for files gives wrong triples while a writer is at work.
    DatasetGraph own =
        store == Rig.Store.TDB ? DatabaseMgr.connectDatasetGraph(folder.toString()) : store.open();
    ExecutorService threads = Executors.newCachedThreadPool();
    try (Rig rig = new Rig(own)) {
      AtomicInteger reads = new AtomicInteger();
      AtomicBoolean ended = new AtomicBoolean();
      BooleanSupplier done =
          () -> ended.get() || reads.get() > Rig.seeds(600) && rig.count(Outcome.SIDECAR) > 30;
      Consumer<Dice> writer =
          dice -> {
            Consumer<DatasetGraph> write = dice.oneIn(3) ? dice.replacement() : dice.write();
            Txn.executeWrite(rig.dataset, () -> write.accept(rig.dataset));
            int enough = reads.get() + 6;
            Rig.await("readers", () -> reads.get() > enough || done.getAsBoolean());
          };
      Consumer<Dice> reader =
          dice -> {
            rig.same(dice.query());
            assertTrue(reads.incrementAndGet() < Rig.seeds(100_000), "the sidecar hardly answers");
          };
      List<Future<?>> running = new ArrayList<>();
      for (Consumer<Dice> role : List.of(writer, writer, reader, reader)) {
        long first = running.size() * 1_000_000L;
        running.add(
            threads.submit(
                () -> {
                  try {
                    for (long seed = first; !done.getAsBoolean(); seed++) {
                      role.accept(new Dice(seed, false));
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
