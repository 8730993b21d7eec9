package io.github.lcradapter.fuseki;

import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;

/**
 * That a graph has or lacks a triple.
 *
 * @param quad its graph is a name, {@link Quad#defaultGraphIRI} or {@link Quad#unionGraph}
 */
record Fact(Quad quad, boolean present) {
  /** Only these nodes cross to the sidecar. A store may rewrite a literal, and one may be long. */
  static boolean isResource(Node node) {
    return node.isURI() || node.isBlank();
  }

  /** Returns the one name that facts use for a graph. */
  static Node graph(Node name) {
    return name == null || Quad.isDefaultGraph(name) ? Quad.defaultGraphIRI : name;
  }
}
