package io.github.lcradapter.neo4j;

import java.util.Arrays;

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
  private byte[] bytes = new byte[64];
  private int size;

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
    return size;
  }

  byte[] toArray() {
    return Arrays.copyOf(bytes, size);
  }

  private void put(long value) {
    if (bytes.length - size < 10) {
      bytes = Arrays.copyOf(bytes, 2 * bytes.length);
    }
    long rest = value;
    for (; rest >>> 7 != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
  }
}
