package io.github.lcradapter.fuseki;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphFactory;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.graph.NodeConst;

/** Makes random data, writes and queries over a few nodes, so that they often overlap. */
final class RandomCases {
  private static final List<String> GRAPHS = List.of(":g0", ":g1", ":g2");

  private final Random random;
  private final int nodes;
  private final boolean literals;

  RandomCases(long seed, boolean literals) {
    // The first numbers of neighbouring seeds are alike.
    this.random = new Random(new Random(seed).nextLong());
    this.nodes = 2 + random.nextInt(8);
    this.literals = literals;
  }

  boolean oneIn(int n) {
    return random.nextInt(n) == 0;
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String resource() {
    int number = random.nextInt(nodes);
    return number == 3 ? "<_:blank>" : ":n" + number;
  }

  private String literal() {
    return pick("1", "01", "1.0", "'1'^^xsd:int", "'a'", "'a'@en");
  }

  private String predicate() {
    return ":p" + random.nextInt(3);
  }

  private String graph() {
    return GRAPHS.get(random.nextInt(GRAPHS.size()));
  }

  private String triple() {
    if (literals && oneIn(8)) {
      return resource() + " :p2 " + literal() + " .";
    }
    return resource()
        + " "
        + (oneIn(12) ? "<http://www.w3.org/1999/02/22-rdf-syntax-ns#_1>" : predicate())
        + " "
        + resource()
        + " .";
  }

  private String quads(int most) {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(most); i >= 0; i--) {
      text.append(oneIn(2) ? triple() : "GRAPH " + graph() + " { " + triple() + " }").append(' ');
    }
    return text.toString();
  }

  /** Returns a write that replaces all data. */
  Consumer<DatasetGraph> replacement() {
    String update = pick("CLEAR", "DROP") + " ALL; INSERT DATA { " + quads(8 * nodes) + "}";
    return dataset -> TestDataset.update(dataset, update);
  }

  /** Returns a write that does the same to equal datasets. */
  Consumer<DatasetGraph> write() {
    if (!oneIn(4)) {
      String update = oneIn(3) ? update() + "; " + update() : update();
      return dataset -> TestDataset.update(dataset, update);
    }
    Node graph = oneIn(2) ? Quad.defaultGraphIRI : TestDataset.node("g" + random.nextInt(3));
    Node subject = TestDataset.node("n" + random.nextInt(nodes));
    Node predicate = TestDataset.node("p" + random.nextInt(3));
    Node other = TestDataset.node("n0");
    Graph small = DatasetGraphFactory.createTxnMem().getDefaultGraph();
    small.add(other, predicate, subject);
    List<Consumer<DatasetGraph>> calls =
        List.of(
            DatasetGraph::clear,
            dataset -> dataset.removeGraph(graph),
            dataset -> dataset.addGraph(graph, small),
            dataset -> dataset.deleteAny(Node.ANY, subject, Node.ANY, Node.ANY),
            dataset -> dataset.getGraph(graph).clear(),
            dataset -> dataset.getGraph(graph).add(subject, predicate, other),
            dataset -> dataset.getGraph(graph).delete(subject, predicate, other),
            dataset -> dataset.getDefaultGraph().remove(Node.ANY, predicate, subject),
            // SPARQL cannot write a literal as a subject.
            dataset ->
                dataset.add(
                    graph, literals ? NodeConst.nodeOne : other, TestDataset.node("p1"), subject));
    return calls.get(random.nextInt(calls.size()));
  }

  private String update() {
    return switch (random.nextInt(10)) {
      case 0, 1, 2 -> "INSERT DATA { " + quads(6) + "}";
      case 3, 4 -> "DELETE { " + quads(12) + "} WHERE {}";
      case 5 ->
          "DELETE WHERE { "
              + (oneIn(2)
                  ? resource() + " ?p ?o"
                  : "GRAPH " + graph() + " { ?s " + predicate() + " ?o }")
              + " }";
      case 6 -> pick("CLEAR", "DROP") + " SILENT " + pick("DEFAULT", "NAMED", "GRAPH " + graph());
      case 7 ->
          pick("ADD", "COPY", "MOVE")
              + " SILENT "
              + pick("DEFAULT", graph())
              + " TO "
              + pick("DEFAULT", graph());
      default ->
          pick("", "WITH " + graph())
              + pick(" INSERT", " DELETE")
              + " { ?y "
              + predicate()
              + " :n"
              + random.nextInt(nodes)
              + " } WHERE { "
              + resource()
              + " "
              + closure()
              + " ?y }";
    };
  }

  private String step(int depth) {
    return switch (random.nextInt(depth == 0 ? 5 : 15)) {
      case 0, 1, 2 -> oneIn(30) ? pick("rdfs:member", ":absent") : predicate();
      case 3 -> "(^" + predicate() + ")";
      case 4 ->
          "(!("
              + pick("", "^")
              + predicate()
              + pick("", "|" + predicate(), "|^" + predicate())
              + "))";
      case 5 -> "(^" + step(depth - 1) + ")";
      case 6, 7, 8 -> "(" + step(depth - 1) + "/" + step(depth - 1) + ")";
      case 9, 10 -> "(" + step(depth - 1) + pick("*", "+", "?") + ")";
      case 11 -> "(" + arqForm(step(depth - 1)) + ")";
      default -> "(" + step(depth - 1) + "|" + step(depth - 1) + ")";
    };
  }

  /** The forms that list every simple path get one predicate, or they could take minutes. */
  private String arqForm(String step) {
    return switch (random.nextInt(6)) {
      case 0 -> predicate() + pick("{*}", "{+}", "{0,}", "{1,}", "{2,}");
      case 1 -> "multi(" + predicate() + pick("*", "+", "?") + ")";
      case 2 -> "distinct(" + step + ")";
      default -> step + pick("{0}", "{2}", "{,2}", "{0,1}", "{1,2}", "{2,2}");
    };
  }

  private String closure() {
    return step(2) + pick("*", "+");
  }

  /** Returns a sequence of steps that have none, one of which is a closure. */
  private String sequence() {
    List<String> steps = new ArrayList<>(List.of(step(0) + pick("*", "+")));
    for (int more = random.nextInt(2); more >= 0; more--) {
      String step = oneIn(4) ? "(" + step(0) + "|" + step(0) + "+)" : step(0);
      steps.add(random.nextInt(steps.size() + 1), step + pick("", "", "", "*", "+", "?"));
    }
    return String.join("/", steps);
  }

  private String path() {
    return switch (random.nextInt(16)) {
      case 0 -> step(1) + "/" + closure();
      case 1 -> closure() + pick("/", "|") + closure();
      case 2 -> "^" + closure();
      case 3 -> closure() + "|" + step(2);
      case 4 -> step(1) + "|" + pick("", "^") + "(" + sequence() + ")";
      case 5 -> "(" + closure() + pick("/", "|") + step(1) + ")?";
      case 6 -> "distinct(" + step(1) + pick("/", "|") + closure() + ")";
      case 7 -> arqForm("(" + closure() + ")") + pick("", "|" + step(0));
      default -> closure();
    };
  }

  private String end() {
    return oneIn(8) ? pick(":absent", literal()) : resource();
  }

  private String pattern() {
    String path = " " + path() + " ";
    return switch (random.nextInt(12)) {
      case 0, 1, 2 -> end() + path + "?y";
      case 3, 4 -> "?x" + path + end();
      case 5, 6 -> end() + path + end();
      case 7 -> "?x" + path + pick("?x", "?y");
      case 8 ->
          "VALUES (?x ?y) { ("
              + end()
              + " UNDEF) (:n0 :n1) (:n0 :n1) (UNDEF :n1) } ?x"
              + path
              + "?y";
      case 9 ->
          "?x "
              + predicate()
              + " ?y FILTER "
              + pick("", "NOT")
              + " EXISTS { ?y"
              + path
              + pick("?x", end())
              + " }";
      case 10 -> "?x " + predicate() + " ?y OPTIONAL { ?y" + path + "?z }";
      default -> "?x " + predicate() + " ?y . ?y" + path + pick("?x", "?z");
    };
  }

  String query() {
    return query(pattern(), pick("SELECT *", "SELECT *", "SELECT (COUNT(*) AS ?n)", "ASK"));
  }

  /** Returns a query of one sequence, whose duplicates count in some forms and not in others. */
  String sequenceQuery() {
    String path = " " + (oneIn(6) ? path() : sequence()) + " ";
    if (oneIn(3)) {
      return query(end() + path + end(), pick("ASK", "ASK", "SELECT *", "SELECT DISTINCT *"));
    }
    return query(
        oneIn(2) ? end() + path + "?x" : "?x" + path + end(),
        pick(
            "SELECT DISTINCT *",
            "SELECT DISTINCT ?x",
            "SELECT (COUNT(DISTINCT ?x) AS ?n)",
            "SELECT DISTINCT (COUNT(?x) AS ?n)",
            "SELECT (COUNT(DISTINCT ?x) AS ?n) (COUNT(*) AS ?all)",
            "SELECT ?x"));
  }

  private String query(String triples, String form) {
    String special = pick("<urn:x-arq:UnionGraph>", "<urn:x-arq:DefaultGraph>", ":absent");
    String pattern = triples.replace("(<_:blank> UNDEF)", "(UNDEF UNDEF)");
    if (oneIn(3)) {
      pattern = "GRAPH " + pick(graph(), "?g", special) + " { " + pattern + " }";
    }
    // Jena may throw when it ends early on the union that FROM makes.
    String from =
        oneIn(5) && !form.equals("ASK")
            ? pick("", "FROM " + special)
                + " FROM "
                + graph()
                + pick("", " FROM " + graph())
                + pick("", " FROM NAMED " + graph())
            : "";
    return form + " " + from + " { " + pattern + " }";
  }
}
