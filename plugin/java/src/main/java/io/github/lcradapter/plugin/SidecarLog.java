package io.github.lcradapter.plugin;

import java.util.function.Consumer;

/** Receives a launched child's log lines and connection events, from several threads. */
public interface SidecarLog {
  void info(String line);

  void warn(String line);

  /**
   * Returns a log that passes each line to one of two consumers. If that throws, the line is
   * dropped, so that the thread that reads a pipe, restarts or reconnects keeps running.
   */
  static SidecarLog of(Consumer<String> info, Consumer<String> warn) {
    return new SidecarLog() {
      @Override
      public void info(String line) {
        write(info, line);
      }

      @Override
      public void warn(String line) {
        write(warn, line);
      }
    };
  }

  private static void write(Consumer<String> level, String line) {
    try {
      level.accept(line);
    } catch (RuntimeException ignored) {
      // There is no other log to report this to.
    }
  }
}
