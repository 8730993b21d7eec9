package io.github.lcradapter.neo4j;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;

/**
 * Encodes what happened to the labels of nodes, each entry as a sequence of unsigned varints.
 *
 * <pre>
 * 0              runs  0  these nodes were deleted
 * 1 + 2 * label  runs  0  they were given the label
 * 2 + 2 * label  runs  0  they lost it
 * </pre>
 *
 * A run is a number of consecutive node ids, and then the distance of its first id from the end of
 * the run before, or from 0. So nodes that were created together take a few bytes in all. The order
 * of one transaction's entries does not matter, as a deleted node is in no other.
 */
final class LabelEncoder {
  private static final int MAX_RUN = 1 << 16;

  private final LongObjectHashMap<LongArrayList> nodesByKind = new LongObjectHashMap<>(2);

  void deleted(long node) {
    add(0, node);
  }

  void assigned(long node, long label) {
    add(1 + 2 * label, node);
  }

  void removed(long node, long label) {
    add(2 + 2 * label, node);
  }

  private void add(long kind, long node) {
    nodesByKind.getIfAbsentPut(kind, LongArrayList::new).add(node);
  }

  byte[] toArray() {
    Varints bytes = new Varints();
    nodesByKind.forEachKeyValue(
        (kind, nodes) -> {
          bytes.put(kind);
          putRuns(bytes, nodes.sortThis());
          bytes.put(0);
        });
    return bytes.toArray();
  }

  private static void putRuns(Varints bytes, LongArrayList nodes) {
    long end = 0;
    for (int i = 0; i < nodes.size(); ) {
      long first = nodes.get(i);
      int length = 1;
      while (length < MAX_RUN
          && i + length < nodes.size()
          && nodes.get(i + length) == first + length) {
        length++;
      }
      bytes.put(length);
      bytes.put(first - end);
      end = first + length;
      i += length;
    }
  }
}
