package io.github.lcradapter.neo4j;

import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;

/**
 * Encodes journal entries, each as a sequence of unsigned varints.
 *
 * <pre>
 * 0         id              a relationship was deleted
 * 1         id              a node was deleted, or a watched key of it changed
 * 2 + type  id  start  end  a relationship was created
 * </pre>
 */
final class EntryEncoder {
  private final ByteArrayList bytes = new ByteArrayList(64);

  void deleted(long relationship) {
    put(0);
    put(relationship);
  }

  void keyChanged(long node) {
    put(1);
    put(node);
  }

  void created(long relationship, int type, long start, long end) {
    put(2L + type);
    put(relationship);
    put(start);
    put(end);
  }

  int size() {
    return bytes.size();
  }

  byte[] toArray() {
    return bytes.toArray();
  }

  private void put(long value) {
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes.add((byte) (rest | 0x80));
    }
    bytes.add((byte) rest);
  }
}
