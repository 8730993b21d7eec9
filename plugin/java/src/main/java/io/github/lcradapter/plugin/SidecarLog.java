package io.github.lcradapter.plugin;

/** Takes a launched child's log and news of the connection, from several threads. */
public interface SidecarLog {
  void info(String line);

  void warn(String line);
}
