package io.github.lcradapter.plugin;

import java.util.List;

/** The labels with these bare names or, with {@code except}, all others. */
public record Labels(List<String> names, boolean except) {
  public Labels {
    names = List.copyOf(names);
  }
}
