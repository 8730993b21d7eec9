package io.github.lcradapter.fuseki;

import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.BEHIND;
import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.QUICK;
import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.SIDECAR;
import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.UNTAKEN;
import static java.util.Map.entry;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.system.Txn;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Which paths, ends and graphs the sidecar takes. */
class PathsTest {
  private static final String DATA =
      """
      INSERT DATA {
        :a :p :b . :b :p [ :p :c ] . :c :q :a ; :value 01 . :d :value 1 .
        :bag a <http://www.w3.org/1999/02/22-rdf-syntax-ns#Bag> ;
          <http://www.w3.org/1999/02/22-rdf-syntax-ns#_1> :a .
        GRAPH :g { :a :p :x } GRAPH :h { :a :p :x . :x :p :y }
      }""";

  @ParameterizedTest
  @EnumSource
  void takesClosuresOverResources(TestDataset.Store store) {
    try (TestDataset fixture = new TestDataset(store.open())) {
      fixture.update(DATA);
      assertEquals(4, fixture.assertSameRows(SIDECAR, "SELECT * { :a :p* ?y }").size());
      assertEquals(4, fixture.assertSameRows(SIDECAR, "SELECT * { :a (:p?|:absent+)+ ?y }").size());
      assertEquals(3, fixture.assertSameRows(SIDECAR, "SELECT * { ?x :p+ :c }").size());
      assertEquals(List.of("false"), fixture.assertSameRows(SIDECAR, "ASK { :a :p+ :a }"));
      assertEquals(List.of("true"), fixture.assertSameRows(SIDECAR, "ASK { :a (:p|:q)+ :a }"));
      assertEquals(List.of("false"), fixture.assertSameRows(SIDECAR, "ASK { :a :p* :absent }"));
      assertEquals(List.of("true"), fixture.assertSameRows(SIDECAR, "ASK { :a (!:q)+ :c }"));
      assertEquals(4, fixture.assertSameRows(SIDECAR, "SELECT * { :c :q/:p* ?y }").size());
      assertEquals(
          2, fixture.assertSameRows(SIDECAR, "SELECT * { GRAPH :g { :a :p* ?y } }").size());
      assertEquals(
          3, fixture.assertSameRows(SIDECAR, "SELECT * FROM :g FROM :h { :a :p* ?y }").size());
      fixture.assertSameRows(SIDECAR, "SELECT * FROM NAMED :g { GRAPH ?g { :a :p* ?y } }");

      String union = "SELECT * { GRAPH <urn:x-arq:UnionGraph> { :a :p+ ?y } }";
      fixture.update("DROP GRAPH :g");
      assertEquals(2, fixture.assertSameRows(SIDECAR, union).size());
      fixture.update("DELETE DATA { GRAPH :h { :a :p :x } }");
      assertEquals(0, fixture.assertSameRows(SIDECAR, union).size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void leavesTheRestToJena(TestDataset.Store store) {
    try (TestDataset fixture = new TestDataset(store.open())) {
      fixture.update(DATA);
      assertEquals(List.of("true"), fixture.assertSameRows(UNTAKEN, "ASK { :a (:p|:value)* 1 }"));
      assertEquals(5, fixture.assertSameRows(UNTAKEN, "SELECT * { :a (:p|:value)* ?y }").size());
      fixture.assertSameRows(UNTAKEN, "ASK { :c (:value|^:value)* :d }");
      assertEquals(
          5, fixture.assertSameRows(UNTAKEN, "SELECT * { :bag (rdfs:member|:p)* ?y }").size());
      assertEquals(1, fixture.assertSameRows(UNTAKEN, "SELECT * { :absent :p* ?y }").size());
      fixture.assertSameRows(UNTAKEN, "SELECT * { ?x :p* ?y }");
      for (String path :
          List.of(
              ":p|:q",
              "(:p/:p)?",
              ":p{*}",
              ":p{,3}",
              "multi(:p*)",
              "(:p/:p{0,})+",
              "(:p/multi(:p?))+",
              "distinct(:p*/!:value)",
              "distinct(:p*/:q{,2})",
              ":q|:p*/distinct(:p?)",
              "(:p/rdfs:member)*|:q")) {
        fixture.assertSameRows(UNTAKEN, "SELECT * { :a " + path + " ?y }");
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void takesAClosureOfAnyShape(TestDataset.Store store) {
    try (TestDataset fixture = new TestDataset(store.open())) {
      fixture.update(DATA);
      Map.ofEntries(
              entry("(:p/:p)*", 2),
              entry("(:p+/:q)+", 1),
              entry("(:p/:p?/^:p)+", 3),
              entry("(:p*/:q)?", 1),
              entry("(:p{2}|:p{3,}/:q)+", 2),
              entry("(:p{*}/:q{,1})+", 4),
              entry("distinct(:p*/:p*)", 4),
              // Outside a closure, each way to a node is a row.
              entry(":p*|:p", 5),
              entry(":p|(:p/:p*)|^:q", 5),
              entry("(:p+){,1}", 4))
          .forEach(
              (path, rows) -> {
                String query = "SELECT * { :a " + path + " ?y }";
                assertEquals(rows, fixture.assertSameRows(SIDECAR, query).size(), path);
                fixture.assertSameRows(SIDECAR, "SELECT * { ?x ^(" + path + ") :a }");
              });
      assertEquals(2, fixture.assertSameRows(SIDECAR, "SELECT * { :a :p*|:p :b }").size());
      fixture.assertSameRows(SIDECAR, "SELECT * { GRAPH :h { :a (:p/:p)+ ?y } }");
    }
  }

  @ParameterizedTest
  @EnumSource
  void takesAWalkOnlyIfItsLiteralsAreDeadEnds(TestDataset.Store store) {
    try (TestDataset fixture = new TestDataset(store.open())) {
      fixture.update(DATA);
      assertEquals(1, fixture.assertSameRows(SIDECAR, "SELECT * { :c (!:p/:p)+ ?y }").size());
      fixture.assertSameRows(SIDECAR, "ASK { :c (:q/:p*/:value?)+ :b }");
      fixture.assertSameRows(UNTAKEN, "SELECT * { :c (:q/:p*/:value?)+ ?y }");
      fixture.assertSameRows(UNTAKEN, "SELECT * { :c (:value/:p?/^:value)+ ?y }");
      // Jena takes the steps to and from the literal.
      assertEquals(1, fixture.assertSameRows(SIDECAR, "SELECT * { :a (:p*/:value)|:q ?y }").size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void takesAWholeSequenceIfItsDuplicatesDoNotCount(TestDataset.Store store) {
    try (TestDataset fixture = new TestDataset(store.open())) {
      fixture.update(DATA);
      // Split, it is one question for the first closure, and three for the second.
      String pattern = " { :a :p*/:p/:p* ?y }";
      Map.ofEntries(
              entry("SELECT DISTINCT ?y" + pattern + " ORDER BY ?y", 1),
              entry("SELECT (COUNT(DISTINCT ?y) AS ?n)" + pattern, 1),
              entry("SELECT DISTINCT * { GRAPH :h" + pattern + " }", 1),
              entry("ASK { :a :p*/:p/:p* :d }", 1),
              entry("SELECT ?y" + pattern, 4),
              entry("SELECT DISTINCT (COUNT(?y) AS ?n)" + pattern, 4),
              entry("SELECT (COUNT(DISTINCT ?z) AS ?n) { " + pattern + " BIND(BNODE() AS ?z) }", 4),
              entry("SELECT DISTINCT ?y" + pattern + " LIMIT 9", 4))
          .forEach(
              (query, questions) -> {
                long before = fixture.count(SIDECAR);
                fixture.assertSameRows(query);
                assertEquals((long) questions, fixture.count(SIDECAR) - before, query);
              });
      // The whole ends at a literal, so the sidecar gets only the closure.
      String values = "SELECT DISTINCT * { :a :p*/:value ?y }";
      assertEquals(1, fixture.assertSameRows(SIDECAR, values).size());
    }
  }

  @Test
  void aPathThatIsTooLargeGoesBackToJena() {
    try (TestDataset fixture = new TestDataset(TestDataset.Store.MEMORY.open())) {
      fixture.update(DATA);
      String query = "SELECT * { :a (:p|:absent{2000})+ ?y }";
      assertEquals(3, fixture.assertSameRows(UNTAKEN, query).size());
      assertEquals(
          List.of("[\"ready\"]"),
          TestDataset.rows(fixture.dataset, "SELECT * { 'state' lcr:status ?n }"));
      // Predicates in an alternative are one step, however many they are.
      fixture.assertSameRows(SIDECAR, "SELECT * { :a (" + ":q|".repeat(1001) + ":p/:p)+ ?y }");
      assertEquals(0, fixture.count(BEHIND));
    }
  }

  @Test
  void takesOnlyTheListedPredicates() {
    try (TestDataset fixture =
        new TestDataset(
            TestDataset.Store.MEMORY.open(), Set.of(TestDataset.node("p")), Duration.ZERO)) {
      fixture.update(DATA);
      fixture.assertSameRows(SIDECAR, "SELECT * { :a :p* ?y }");
      fixture.assertSameRows(UNTAKEN, "ASK { :c (:p|:q)* :b }");
      fixture.assertSameRows(UNTAKEN, "ASK { :c (!:value)* :b }");
      fixture.assertSameRows(UNTAKEN, "SELECT * { :c (:q/:p)+ ?y }");
      assertEquals(4, fixture.assertSameRows(SIDECAR, "SELECT * { :c :q/:p*|:q/:q ?y }").size());
      assertEquals(4, fixture.assertSameRows(SIDECAR, "SELECT DISTINCT * { :c :q/:p* ?y }").size());
    }
  }

  @Test
  void aCheapPathMakesNoRoundTrip() {
    try (TestDataset fixture =
        new TestDataset(TestDataset.Store.MEMORY.open(), Set.of(), Duration.ofMinutes(1))) {
      fixture.update(DATA);
      fixture.assertSameRows(QUICK, "SELECT * { :a :p* ?y }");
      assertEquals(
          List.of("[\"1\"^^xsd:integer]"),
          TestDataset.rows(fixture.dataset, "SELECT * { 'quick' lcr:status ?n }"));
    }
  }

  @Test
  void theSidecarOvertakesJena() {
    try (TestDataset fixture =
        new TestDataset(TestDataset.Store.MEMORY.open(), Set.of(), Duration.ofNanos(1))) {
      Txn.executeWrite(
          fixture.dataset,
          () -> {
            for (int i = 1; i < 10_000; i++) {
              fixture.dataset.add(TestDataset.edge(Quad.defaultGraphIRI, i / 4, i));
              fixture.dataset.add(TestDataset.edge(TestDataset.node("chain"), i - 1, i));
            }
          });
      fixture.awaitReady();
      TestDataset.await(
          "the sidecar to win",
          () -> {
            assertEquals(10_000, fixture.assertSameRows("SELECT * { :n0 :p* ?y }").size());
            return fixture.count(SIDECAR) >= 3;
          });
      // Jena's own recursion overflows the stack here.
      assertEquals(
          10_000, TestDataset.rows(fixture.dataset, "SELECT * FROM :chain { :n0 :p* ?y }").size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void theSidecarOvertakesTheStepsOfASequence(TestDataset.Store store) {
    try (TestDataset fixture = new TestDataset(store.open(), Set.of(), Duration.ofNanos(1))) {
      Txn.executeWrite(
          fixture.dataset,
          () -> {
            for (int i = 1; i < 1000; i++) {
              fixture.dataset.add(TestDataset.edge(TestDataset.node("g" + i % 2), i / 40, i));
            }
          });
      fixture.awaitReady();
      // In the last two, Jena's first step has two free ends.
      for (String pattern :
          List.of(":n0 :p/:p* ?y", "?y ^:p*/^:p/:p? :n0", "?y (^:p|:q)/^:p/:p* :n0")) {
        String query = "SELECT DISTINCT * FROM :g0 FROM :g1 { " + pattern + " }";
        List<String> want = TestDataset.rows(fixture.store, query);
        long before = fixture.count(SIDECAR);
        TestDataset.await(
            "the sidecar to win",
            () -> {
              assertEquals(want, TestDataset.rows(fixture.dataset, query), query);
              return fixture.count(SIDECAR) >= before + 3;
            });
      }
    }
  }

  @Test
  void theUnionHoldsMoreGraphsThanHaveLabels() {
    try (TestDataset fixture = new TestDataset(TestDataset.Store.MEMORY.open())) {
      for (int i = 0; i < 300; i++) {
        fixture.dataset.add(TestDataset.edge(TestDataset.node("g" + i), i, i + 1));
      }
      fixture.update("DROP GRAPH :g290");
      fixture.assertSameRows(SIDECAR, "SELECT * { GRAPH :g255 { :n255 :p* ?y } }");
      fixture.assertSameRows(UNTAKEN, "SELECT * { GRAPH :g256 { :n256 :p* ?y } }");
      assertEquals(
          291,
          fixture
              .assertSameRows(SIDECAR, "SELECT * FROM <urn:x-arq:UnionGraph> { :n0 :p* ?y }")
              .size());
    }
  }
}
