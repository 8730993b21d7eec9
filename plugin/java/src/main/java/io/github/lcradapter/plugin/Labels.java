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
    private int sent;

    boolean hasNext() {
      return sent < names.size();
    }

    io.github.lcradapter.v1.Labels next() {
      var part = io.github.lcradapter.v1.Labels.newBuilder().setExcept(except);
      for (long bytes = 0; hasNext(); sent++) {
        // A char takes at most 3 bytes, and a name's tag and length 4.
        bytes += 3L * names.get(sent).length() + 4;
        if (bytes > Request.LABEL_BYTES_PER_PART && part.getNamesCount() > 0) {
          break;
        }
        part.addNames(names.get(sent));
      }
      return part.build();
    }
  }
}
