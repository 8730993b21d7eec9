package io.github.lcradapter.fuseki;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.apache.jena.assembler.Assembler;
import org.apache.jena.assembler.exceptions.AssemblerException;
import org.apache.jena.query.Dataset;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.riot.Lang;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.assembler.AssemblerUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static DatasetGraph assemble(String settings) {
    String turtle =
        TestDataset.PREFIXES
            + "PREFIX ja: <http://jena.hpl.hp.com/2005/11/Assembler#>"
            + " PREFIX access: <http://jena.apache.org/access#> :it a lcr:Dataset; "
            + settings
                .replace(
                    "ACCESS",
                    "a access:AccessControlledDataset;"
                        + " access:registry [ a access:SecurityRegistry; access:entry ('ann' :g) ]")
                .replace("BINARY", "lcr:binary '" + TestDataset.BINARY + "'")
                .replace("DATA", "ja:dataset [ a ja:MemoryDataset ]")
            + " .";
    Model model =
        AssemblerUtils.prepareForAssembler(RDFParser.fromString(turtle, Lang.TTL).toModel());
    return ((Dataset) Assembler.general().open(model.getResource("urn:t:it"))).asDatasetGraph();
  }

  @Test
  void readsEverySetting() {
    SidecarDataset dataset =
        (SidecarDataset)
            assemble(
                "BINARY; DATA; lcr:flags ('--index' 'search'); lcr:predicate :p, :q; lcr:headStartMicros 5");
    try {
      assertEquals(List.of("--index", "search"), dataset.settings.launch().flags());
      assertEquals(
          Set.of(TestDataset.node("p"), TestDataset.node("q")), dataset.settings.predicates());
      assertEquals(Duration.ofNanos(5000), dataset.settings.headStart());
      TestDataset.await(
          "the sidecar",
          () -> TestDataset.rows(dataset, "ASK { 'state' lcr:status 'ready' }").contains("true"));
    } finally {
      dataset.close();
    }
  }

  @Test
  void answersWithoutABinary() {
    DatasetGraph dataset = assemble("DATA; lcr:binary 'no-such-file'; lcr:headStartMicros 0");
    try {
      TestDataset.update(dataset, "INSERT DATA { :a :p :b }");
      assertEquals(2, TestDataset.rows(dataset, "SELECT * { :a :p* ?y }").size());
      assertEquals(
          List.of("true"),
          TestDataset.rows(
              dataset, "ASK { 'state' lcr:status 'unavailable' . 'behind' lcr:status 1 }"));
    } finally {
      dataset.close();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          DATA                                  | lcr:binary must be
          DATA; lcr:binary 'a', 'b'             | lcr:binary has 2 values
          BINARY                                | needs one ja:dataset
          BINARY; ja:dataset [ a ja:RDFDataset ]| must be a tdb2:DatasetTDB2 or
          BINARY; ja:dataset [ a ja:MemoryDataset; ja:name 'x' ] | cannot have a ja:name
          BINARY; ja:dataset [ ACCESS; access:dataset [ a ja:MemoryDataset ] ] | directly around that
          BINARY; ja:dataset [ a ja:DatasetRDFS; ja:rdfsSchema '../../examples/access.ttl'; DATA ] | directly around that
          BINARY; DATA . [] a ja:DatasetRDFS; ja:dataset [ ACCESS; access:dataset :it ] | make it the outermost
          BINARY; DATA; lcr:predicates :p       | unknown setting <urn:lcr-adapter:fuseki:predicates>
          BINARY; DATA; lcr:predicate (:p)      | lcr:predicate takes IRIs
          BINARY; DATA; lcr:flags '--index'     | lcr:flags must be a list
          BINARY; DATA; lcr:headStartMicros -1  | must be a whole number
          """)
  void namesAMistake(String settings, String want) {
    String message = assertThrows(AssemblerException.class, () -> assemble(settings)).getMessage();
    assertTrue(message.contains(want), message);
  }
}
