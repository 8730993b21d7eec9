package io.github.lcradapter.fuseki;

import org.apache.jena.graph.Node;
import org.apache.jena.sparql.core.Quad;

/**
 * Whether a quad is in the dataset after a commit.
 *
 * @param quad its graph is a name, {@link Quad#defaultGraphIRI} or {@link Quad#unionGraph}
 */
record QuadState(Quad quad, boolean present) {
  /** Only resources go to the sidecar, since literals can be long and a store may rewrite them. */
  static boolean isResource(Node node) {
    return node.isURI() || node.isBlank();
  }

  /** Normalizes a graph name, since Jena has several for the default graph. */
  static Node graphName(Node name) {
    return name == null || Quad.isDefaultGraph(name) ? Quad.defaultGraphIRI : name;
  }
}
