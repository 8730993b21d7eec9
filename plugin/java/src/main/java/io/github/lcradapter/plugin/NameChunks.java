package io.github.lcradapter.plugin;

import java.util.Iterator;
import java.util.List;

/** Splits a list of names for the successive messages of a question. */
final class NameChunks implements Iterator<List<String>> {
  /** The most bytes in a chunk, unless one name has more. */
  static final int MAX_BYTES = 256 << 10;

  private final List<String> names;
  private int sent;

  NameChunks(List<String> names) {
    this.names = names;
  }

  @Override
  public boolean hasNext() {
    return sent < names.size();
  }

  @Override
  public List<String> next() {
    int from = sent;
    for (long bytes = 0; hasNext(); sent++) {
      // A char takes at most 3 bytes, and a name's tag and length 4.
      bytes += 3L * names.get(sent).length() + 4;
      if (bytes > MAX_BYTES && sent > from) {
        break;
      }
    }
    return names.subList(from, sent);
  }
}
