package io.github.lcradapter.plugin;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

final class RecordedLog implements SidecarLog {
  private final Queue<String> lines = new ConcurrentLinkedQueue<>();

  @Override
  public void info(String line) {
    lines.add("info: " + line);
  }

  @Override
  public void warn(String line) {
    lines.add("warn: " + line);
  }

  /** Waits for a line with this prefix, and returns the rest of it. */
  String await(String start) throws Exception {
    Fixtures.eventually(
        "the log has " + start, () -> lines.stream().anyMatch(line -> line.startsWith(start)));
    return lines.stream()
        .filter(line -> line.startsWith(start))
        .findFirst()
        .orElseThrow()
        .substring(start.length());
  }

  @Override
  public String toString() {
    return String.join("\n", lines);
  }
}
