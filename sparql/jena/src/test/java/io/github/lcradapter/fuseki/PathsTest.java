package io.github.lcradapter.fuseki;

import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.QUICK;
import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.SIDECAR;
import static io.github.lcradapter.fuseki.SidecarDataset.Outcome.UNTAKEN;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.time.Duration;
import java.util.List;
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
  void takesClosuresOverResources(Rig.Store store) {
    try (Rig rig = new Rig(store.open())) {
      rig.update(DATA);
      assertEquals(4, rig.same(SIDECAR, "SELECT * { :a :p* ?y }").size());
      assertEquals(4, rig.same(SIDECAR, "SELECT * { :a (:p?|:absent+)+ ?y }").size());
      assertEquals(3, rig.same(SIDECAR, "SELECT * { ?x :p+ :c }").size());
      assertEquals(List.of("false"), rig.same(SIDECAR, "ASK { :a :p+ :a }"));
      assertEquals(List.of("true"), rig.same(SIDECAR, "ASK { :a (:p|:q)+ :a }"));
      assertEquals(List.of("false"), rig.same(SIDECAR, "ASK { :a :p* :absent }"));
      assertEquals(List.of("true"), rig.same(SIDECAR, "ASK { :a (!:q)+ :c }"));
      assertEquals(4, rig.same(SIDECAR, "SELECT * { :c :q/:p* ?y }").size());
      assertEquals(2, rig.same(SIDECAR, "SELECT * { GRAPH :g { :a :p* ?y } }").size());
      assertEquals(3, rig.same(SIDECAR, "SELECT * FROM :g FROM :h { :a :p* ?y }").size());
      rig.same(SIDECAR, "SELECT * FROM NAMED :g { GRAPH ?g { :a :p* ?y } }");

      String union = "SELECT * { GRAPH <urn:x-arq:UnionGraph> { :a :p+ ?y } }";
      rig.update("DROP GRAPH :g");
      assertEquals(2, rig.same(SIDECAR, union).size());
      rig.update("DELETE DATA { GRAPH :h { :a :p :x } }");
      assertEquals(0, rig.same(SIDECAR, union).size());
    }
  }

  @ParameterizedTest
  @EnumSource
  void leavesTheRestToJena(Rig.Store store) {
    try (Rig rig = new Rig(store.open())) {
      rig.update(DATA);
      assertEquals(List.of("true"), rig.same(UNTAKEN, "ASK { :a (:p|:value)* 1 }"));
      assertEquals(5, rig.same(UNTAKEN, "SELECT * { :a (:p|:value)* ?y }").size());
      rig.same(UNTAKEN, "ASK { :c (:value|^:value)* :d }");
      assertEquals(5, rig.same(UNTAKEN, "SELECT * { :bag (rdfs:member|:p)* ?y }").size());
      assertEquals(1, rig.same(UNTAKEN, "SELECT * { :absent :p* ?y }").size());
      rig.same(UNTAKEN, "SELECT * { ?x :p* ?y }");
      rig.same(UNTAKEN, "SELECT * { :a (:p/:p)* ?y }");
    }
  }

  @Test
  void takesOnlyTheListedPredicates() {
    try (Rig rig = new Rig(Rig.Store.MEMORY.open(), Set.of(Rig.node("p")), Duration.ZERO)) {
      rig.update(DATA);
      rig.same(SIDECAR, "SELECT * { :a :p* ?y }");
      rig.same(UNTAKEN, "ASK { :c (:p|:q)* :b }");
      rig.same(UNTAKEN, "ASK { :c (!:value)* :b }");
    }
  }

  @Test
  void aCheapPathMakesNoRoundTrip() {
    try (Rig rig = new Rig(Rig.Store.MEMORY.open(), Set.of(), Duration.ofMinutes(1))) {
      rig.update(DATA);
      rig.same(QUICK, "SELECT * { :a :p* ?y }");
      assertEquals(
          List.of("[\"1\"^^xsd:integer]"),
          Rig.rows(rig.dataset, "SELECT * { 'quick' lcr:status ?n }"));
    }
  }

  @Test
  void theSidecarOvertakesJena() {
    try (Rig rig = new Rig(Rig.Store.MEMORY.open(), Set.of(), Duration.ofNanos(1))) {
      Txn.executeWrite(
          rig.dataset,
          () -> {
            for (int i = 1; i < 10_000; i++) {
              rig.dataset.add(Rig.edge(Quad.defaultGraphIRI, i / 4, i));
              rig.dataset.add(Rig.edge(Rig.node("chain"), i - 1, i));
            }
          });
      rig.awaitReady();
      Rig.await(
          "the sidecar to win",
          () -> {
            assertEquals(10_000, rig.same("SELECT * { :n0 :p* ?y }").size());
            return rig.count(SIDECAR) >= 3;
          });
      // Jena's own recursion overflows the stack here.
      assertEquals(10_000, Rig.rows(rig.dataset, "SELECT * FROM :chain { :n0 :p* ?y }").size());
    }
  }

  @Test
  void theUnionHoldsMoreGraphsThanHaveLabels() {
    try (Rig rig = new Rig(Rig.Store.MEMORY.open())) {
      for (int i = 0; i < 300; i++) {
        rig.dataset.add(Rig.edge(Rig.node("g" + i), i, i + 1));
      }
      rig.update("DROP GRAPH :g290");
      rig.same(SIDECAR, "SELECT * { GRAPH :g255 { :n255 :p* ?y } }");
      rig.same(UNTAKEN, "SELECT * { GRAPH :g256 { :n256 :p* ?y } }");
      assertEquals(
          291, rig.same(SIDECAR, "SELECT * FROM <urn:x-arq:UnionGraph> { :n0 :p* ?y }").size());
    }
  }
}
