package io.github.lcradapter.fuseki;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.lcradapter.fuseki.SidecarDataset.Outcome;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.jena.fuseki.main.FusekiServer;
import org.apache.jena.query.Query;
import org.apache.jena.query.QueryFactory;
import org.apache.jena.rdf.model.Model;
import org.apache.jena.rdf.model.RDFList;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.rdf.model.Statement;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.riot.RDFParser;
import org.apache.jena.sparql.exec.QueryExec;
import org.apache.jena.sparql.exec.RowSet;
import org.apache.jena.sparql.exec.http.QueryExecHTTP;
import org.apache.jena.sparql.resultset.ResultsCompare;
import org.apache.jena.sparql.resultset.ResultsReader;
import org.apache.jena.sparql.resultset.SPARQLResult;
import org.apache.jena.system.Txn;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The W3C's property-path tests, over HTTP. */
class W3cTest {
  private static final String MANIFEST =
      "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
  private static final String QUERY = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#";

  /** Jena lets a node from VALUES match itself, though the graph lacks it. So must the module. */
  private static final Set<String> FAILED_BY_JENA = Set.of("values_and_path");

  @ParameterizedTest
  @EnumSource
  void passesAllThatJenaPasses(TestDataset.Store store) {
    String data = System.getenv().getOrDefault("LCR_TEST_DATA", "");
    Assumptions.assumeFalse(data.isEmpty(), "set LCR_TEST_DATA to the folder that holds w3c/");
    Model manifest =
        RDFDataMgr.loadModel(
            Path.of(data, "w3c/sparql/sparql11/property-path/manifest.ttl").toString());
    List<RDFNode> tests =
        manifest
            .listObjectsOfProperty(manifest.createProperty(MANIFEST + "entries"))
            .next()
            .as(RDFList.class)
            .asJavaList();
    assertEquals(33, tests.size());

    try (TestDataset fixture = new TestDataset(store.open())) {
      FusekiServer server =
          FusekiServer.create()
              .loopback(true)
              .port(0)
              .add("/module", fixture.dataset)
              .add("/plain", fixture.store, false)
              .start();
      try {
        Set<String> failed = new TreeSet<>();
        for (RDFNode node : tests) {
          Resource test = node.asResource();
          load(fixture, link(test, MANIFEST + "action"));
          boolean passed = passes(test, server.datasetURL("/module"));
          assertEquals(passes(test, server.datasetURL("/plain")), passed, test.getLocalName());
          if (!passed) {
            failed.add(test.getLocalName());
          }
        }
        assertEquals(FAILED_BY_JENA, failed);
        // Most have no closure, two free ends, or an empty graph.
        assertEquals(7, fixture.count(Outcome.SIDECAR));
      } finally {
        server.stop();
      }
    }
  }

  private static List<Resource> links(Resource from, String property) {
    return from.listProperties(ResourceFactory.createProperty(property))
        .mapWith(Statement::getResource)
        .toList();
  }

  private static Resource link(Resource from, String property) {
    return links(from, property).get(0);
  }

  private static void load(TestDataset fixture, Resource action) {
    Txn.executeWrite(
        fixture.dataset,
        () -> {
          fixture.dataset.clear();
          for (Resource file : links(action, QUERY + "data")) {
            RDFParser.source(file.getURI()).parse(fixture.dataset);
          }
          for (Resource file : links(action, QUERY + "graphData")) {
            RDFParser.source(file.getURI()).parse(fixture.dataset.getGraph(file.asNode()));
          }
        });
    fixture.awaitReady();
  }

  private static boolean passes(Resource test, String endpoint) {
    String file = link(link(test, MANIFEST + "action"), QUERY + "query").getURI();
    Query query = QueryFactory.read(file);
    SPARQLResult want =
        ResultsReader.create().build().readAny(link(test, MANIFEST + "result").getURI());
    try (QueryExec exec =
        QueryExecHTTP.service(endpoint).query("BASE <" + file + "> " + query).build()) {
      if (query.isAskType()) {
        return exec.ask() == want.getBooleanResult();
      }
      RowSet rows = RowSet.adapt(want.getResultSet());
      return query.hasOrderBy()
          ? ResultsCompare.equalsByTermAndOrder(rows, exec.select())
          : ResultsCompare.equalsByTerm(rows, exec.select());
    }
  }
}
