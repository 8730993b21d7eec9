package io.github.lcradapter.plugin;

import java.util.concurrent.ThreadFactory;

/** Creates daemon threads, which do not keep the host's JVM alive, and waits during shutdown. */
final class Daemons {
  /** A wait that has a time limit. */
  interface Wait {
    void run() throws InterruptedException;
  }

  private Daemons() {}

  static ThreadFactory named(String job) {
    return task -> {
      Thread thread = new Thread(task, "lcr-sidecar-" + job);
      thread.setDaemon(true);
      return thread;
    };
  }

  static Thread start(String job, Runnable task) {
    Thread thread = named(job).newThread(task);
    thread.start();
    return thread;
  }

  /** Keeps waiting if the thread is interrupted, since giving up could leave a process running. */
  static void await(Wait wait) {
    boolean interrupted = false;
    while (true) {
      try {
        wait.run();
        break;
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
