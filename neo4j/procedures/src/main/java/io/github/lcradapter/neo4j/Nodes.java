package io.github.lcradapter.neo4j;

import java.util.Arrays;
import java.util.List;
import org.neo4j.graphdb.Node;

/** Reads the nodes among a call's arguments. */
final class Nodes {
  private Nodes() {}

  // The number is what the store and the sidecar use; an element id is text made from it.
  @SuppressWarnings("removal")
  static long id(String what, Object value) {
    if (!(value instanceof Node node)) {
      throw new IllegalArgumentException(what + " must hold nodes, but has " + value);
    }
    long id = node.getId();
    if (id < 0) {
      throw new IllegalArgumentException(what + " has a virtual node, which is not in the graph");
    }
    return id;
  }

  /** Takes a node, or a list of nodes and nulls, and leaves out nulls and repeats. */
  static long[] distinct(String what, Object value) {
    long[] ids =
        asList(value).stream()
            .filter(node -> node != null)
            .mapToLong(node -> id(what, node))
            .sorted()
            .toArray();
    int kept = 0;
    for (long id : ids) {
      if (kept == 0 || id != ids[kept - 1]) {
        ids[kept++] = id;
      }
    }
    return Arrays.copyOf(ids, kept);
  }

  /** A list that was stored as a property arrives as an array. */
  static List<?> asList(Object value) {
    if (value instanceof List<?> list) {
      return list;
    }
    if (value instanceof Object[] array) {
      return Arrays.asList(array);
    }
    return value == null ? List.of() : List.of(value);
  }
}
