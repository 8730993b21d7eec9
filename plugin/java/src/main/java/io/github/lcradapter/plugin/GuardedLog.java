package io.github.lcradapter.plugin;

/** Keeps a failing log from ending the thread that drains a pipe, restarts or reconnects. */
record GuardedLog(SidecarLog log) implements SidecarLog {
  @Override
  public void info(String line) {
    guard(() -> log.info(line));
  }

  @Override
  public void warn(String line) {
    guard(() -> log.warn(line));
  }

  private static void guard(Runnable write) {
    try {
      write.run();
    } catch (RuntimeException nowhereToReport) {
      // The line is lost.
    }
  }
}
