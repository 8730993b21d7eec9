package io.github.lcradapter.plugin;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * How to start a sidecar: {@code binary plugin flags...}.
 *
 * @param environment added to this process's environment, from which {@code PLUGIN_} and {@code
 *     LCR_} variables are left out. Put passwords here: other users can read a command line.
 */
public record Launch(Path binary, List<String> flags, Map<String, String> environment) {
  public Launch {
    Objects.requireNonNull(binary, "binary");
    flags = List.copyOf(flags);
    environment = Map.copyOf(environment);
  }

  @Override
  public String toString() {
    return "Launch[binary=" + binary + ", flags=" + flags + "]";
  }
}
