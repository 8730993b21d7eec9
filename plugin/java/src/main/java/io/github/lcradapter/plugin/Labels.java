package io.github.lcradapter.plugin;

import java.util.List;

/** The labels with these names or, if {@code except} is true, all other labels. */
public record Labels(List<String> names, boolean except) {
  static final Labels NONE = new Labels(List.of(), false);

  public Labels {
    names = List.copyOf(names);
  }

  /** Encodes the labels for the successive messages of a {@link Request}. */
  final class Encoder {
    private final NameChunks chunks = new NameChunks(names);

    boolean hasNext() {
      return chunks.hasNext();
    }

    io.github.lcradapter.v1.Labels next() {
      var part = io.github.lcradapter.v1.Labels.newBuilder().setExcept(except);
      return (hasNext() ? part.addAllNames(chunks.next()) : part).build();
    }
  }
}
