package io.github.lcradapter.neo4j;

import java.util.Arrays;
import java.util.List;
import org.neo4j.graphdb.Node;

/** Reads nodes and lists from a call's arguments. */
final class Arguments {
  private Arguments() {}

  // The store and the sidecar use the numeric id. An element id is only text made from it.
  @SuppressWarnings("removal")
  static long nodeId(String what, Object value) {
    if (!(value instanceof Node node)) {
      throw new IllegalArgumentException(what + " must hold nodes, but has " + value);
    }
    long id = node.getId();
    if (id < 0) {
      throw new IllegalArgumentException(what + " has a virtual node, which is not in the graph");
    }
    return id;
  }

  /** Returns the sorted ids of a node or a list of nodes, without nulls and duplicates. */
  static long[] nodeIds(String what, Object value) {
    long[] ids =
        asList(value).stream()
            .filter(node -> node != null)
            .mapToLong(node -> nodeId(what, node))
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
