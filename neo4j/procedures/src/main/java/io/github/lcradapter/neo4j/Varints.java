package io.github.lcradapter.neo4j;

import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;

/** A growing sequence of unsigned varints. */
class Varints {
  private final ByteArrayList bytes = new ByteArrayList(64);

  final void put(long value) {
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes.add((byte) (rest | 0x80));
    }
    bytes.add((byte) rest);
  }

  /** Returns the number of bytes. */
  final int size() {
    return bytes.size();
  }

  final byte[] toArray() {
    return bytes.toArray();
  }
}
