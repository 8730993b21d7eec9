package io.github.lcradapter.fuseki;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import io.github.lcradapter.plugin.Launch;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.core.Var;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.exec.UpdateExec;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.DatabaseMgr;

/** A dataset with a real sidecar. Jena gets no head start unless a test gives one. */
final class TestDataset implements AutoCloseable {
  static final String BINARY = System.getProperty("lcr.binary");
  static final String PREFIXES =
      "PREFIX : <urn:t:> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>"
          + " PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> PREFIX lcr: <urn:lcr-adapter:fuseki:> ";

  enum Store {
    MEMORY,
    TDB;

    DatasetGraph open() {
      return this == TDB ? DatabaseMgr.createDatasetGraph() : DatasetGraphFactory.createTxnMem();
    }
  }

  final DatasetGraph store;
  final SidecarDataset dataset;

  TestDataset(DatasetGraph store) {
    this(store, Set.of(), Duration.ZERO);
  }

  TestDataset(DatasetGraph store, Set<Node> predicates, Duration headStart) {
    this.store = store;
    Launch launch = new Launch(Path.of(BINARY), List.of(), Map.of());
    dataset = new SidecarDataset(store, new Settings(launch, predicates, headStart));
    awaitReady();
  }

  static Node node(String name) {
    return NodeFactory.createURI("urn:t:" + name);
  }

  static Quad edge(Node graph, int from, int to) {
    return Quad.create(graph, node("n" + from), node("p"), node("n" + to));
  }

  /** Scales a number of seeds by $LCR_TEST_EFFORT. */
  static int seeds(int base) {
    return base
        * Math.max(1, Integer.parseInt(System.getenv().getOrDefault("LCR_TEST_EFFORT", "1")));
  }

  /** Returns the rows in sorted order, with their duplicates. */
  static List<String> rows(DatasetGraph dataset, String query) {
    return Txn.calculateRead(
        dataset,
        () -> {
          try (QueryExec exec = QueryExec.dataset(dataset).query(PREFIXES + query).build()) {
            if (exec.getQuery().isAskType()) {
              return List.of(Boolean.toString(exec.ask()));
            }
            RowSet rows = exec.select();
            List<Var> names = rows.getResultVars();
            return rows.stream()
                .map(row -> names.stream().map(row::get).toList().toString())
                .sorted()
                .toList();
          }
        });
  }

  static void update(DatasetGraph dataset, String update) {
    Txn.executeWrite(
        dataset, () -> UpdateExec.dataset(dataset).update(PREFIXES + update).execute());
  }

  static void await(String what, BooleanSupplier done) {
    for (long start = System.nanoTime(); !done.getAsBoolean(); LockSupport.parkNanos(50_000)) {
      assertTrue(System.nanoTime() - start < SECONDS.toNanos(120), "still waiting for " + what);
    }
  }

  void awaitReady() {
    await(
        "the sidecar",
        () -> Txn.calculateRead(dataset, () -> StatusFunction.state(dataset)).equals("ready"));
  }

  /** Runs an update, and waits until the sidecar has it. */
  void update(String update) {
    update(dataset, update);
    awaitReady();
  }

  long count(Outcome outcome) {
    return dataset.count(outcome).sum();
  }

  /** Asserts that plain Jena gives the same rows in the same transaction, and returns them. */
  List<String> assertSameRows(String query) {
    return Txn.calculateRead(
        dataset,
        () -> {
          List<String> got = rows(dataset, query);
          assertEquals(rows(store, query), got, query);
          return got;
        });
  }

  /** Also asserts who answered the query's one path. */
  List<String> assertSameRows(Outcome outcome, String query) {
    long before = count(outcome);
    List<String> rows = assertSameRows(query);
    assertEquals(before + 1, count(outcome), outcome + " for " + query);
    return rows;
  }

  @Override
  public void close() {
    dataset.close();
  }
}
