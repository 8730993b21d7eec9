package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.Launch;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.jena.assembler.exceptions.AssemblerException;
import org.apache.jena.graph.Node;
import org.apache.jena.rdf.model.RDFList;
import org.apache.jena.rdf.model.RDFNode;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.rdf.model.Statement;
import org.apache.jena.sparql.core.assembler.DatasetAssemblerVocab;

/**
 * The assembler settings of an {@code lcr:Dataset}.
 *
 * @param predicates the predicates whose edges the sidecar gets, or empty for all
 * @param headStart how long Jena works on a closure before the sidecar is asked
 */
record Settings(Launch launch, Set<Node> predicates, Duration headStart) {
  static final String NAMESPACE = "urn:lcr-adapter:fuseki:";

  // Long enough that the cost of asking is small next to the time that Jena has already spent.
  private static final Duration DEFAULT_HEAD_START = Duration.ofMillis(2);
  private static final List<String> NAMES =
      List.of("binary", "flags", "predicate", "headStartMicros");

  static Settings read(Resource root) {
    for (Statement statement : root.listProperties().toList()) {
      String uri = statement.getPredicate().getURI();
      if (uri.startsWith(NAMESPACE) && !NAMES.contains(uri.substring(NAMESPACE.length()))) {
        throw new AssemblerException(
            root,
            "unknown setting <" + uri + ">; the settings are lcr:" + String.join(", lcr:", NAMES));
      }
    }
    return new Settings(
        new Launch(binary(root), flags(root), Map.of()), predicates(root), headStart(root));
  }

  static Resource dataset(Resource root) {
    List<Statement> found = root.listProperties(DatasetAssemblerVocab.pDataset).toList();
    if (found.size() != 1 || !found.get(0).getObject().isResource()) {
      throw new AssemblerException(
          root, "an lcr:Dataset needs one ja:dataset, which holds the data");
    }
    return found.get(0).getResource();
  }

  boolean feeds(Node predicate) {
    return predicates.isEmpty() || predicates.contains(predicate);
  }

  private static Path binary(Resource root) {
    RDFNode binary = single(root, "binary");
    if (binary == null || !binary.isLiteral()) {
      throw new AssemblerException(root, "lcr:binary must be the path of lcr-adapter, as a string");
    }
    return Path.of(binary.asLiteral().getLexicalForm());
  }

  private static List<String> flags(Resource root) {
    RDFNode flags = single(root, "flags");
    if (flags == null) {
      return List.of();
    }
    if (!flags.canAs(RDFList.class)
        || !flags.as(RDFList.class).asJavaList().stream().allMatch(RDFNode::isLiteral)) {
      throw new AssemblerException(
          root, "lcr:flags must be a list such as (\"--memory\" \"1GiB\")");
    }
    return flags.as(RDFList.class).mapWith(flag -> flag.asLiteral().getLexicalForm()).toList();
  }

  private static Set<Node> predicates(Resource root) {
    List<RDFNode> predicates = all(root, "predicate");
    // The empty list is an IRI too.
    if (!predicates.stream().allMatch(p -> p.isURIResource() && !p.canAs(RDFList.class))) {
      throw new AssemblerException(root, "lcr:predicate takes IRIs, separated by commas");
    }
    return predicates.stream().map(RDFNode::asNode).collect(Collectors.toUnmodifiableSet());
  }

  private static Duration headStart(Resource root) {
    RDFNode micros = single(root, "headStartMicros");
    if (micros == null) {
      return DEFAULT_HEAD_START;
    }
    if (!micros.isLiteral() || !micros.asLiteral().getLexicalForm().matches("\\d{1,9}")) {
      throw new AssemblerException(
          root, "lcr:headStartMicros must be a whole number from 0 to 999999999");
    }
    return Duration.ofNanos(1000 * Long.parseLong(micros.asLiteral().getLexicalForm()));
  }

  /** Returns null if it is not set. */
  private static RDFNode single(Resource root, String name) {
    List<RDFNode> values = all(root, name);
    if (values.size() > 1) {
      throw new AssemblerException(
          root, "lcr:" + name + " has " + values.size() + " values, but takes one");
    }
    return values.isEmpty() ? null : values.get(0);
  }

  private static List<RDFNode> all(Resource root, String name) {
    return root.listProperties(ResourceFactory.createProperty(NAMESPACE + name))
        .mapWith(Statement::getObject)
        .toList();
  }
}
