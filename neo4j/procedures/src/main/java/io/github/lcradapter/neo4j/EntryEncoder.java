package io.github.lcradapter.neo4j;

/**
 * Encodes changes to relationships and keys, each as a sequence of unsigned varints.
 *
 * <pre>
 * 0         id              a relationship was deleted
 * 1         id              a node was deleted, or a watched key of it changed
 * 2 + type  id  start  end  a relationship was created
 * </pre>
 */
final class EntryEncoder extends Varints {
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
}
