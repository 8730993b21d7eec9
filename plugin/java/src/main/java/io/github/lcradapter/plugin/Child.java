package io.github.lcradapter.plugin;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;

/** One sidecar process. It exits when its parent does, so a killed host leaves no orphan. */
final class Child implements AutoCloseable {
  private static final long STOP_SECONDS = 3;

  private final Process process;
  private final SocketFolder folder;
  private final ChildOutput output;
  private boolean closed;

  /** Starts the process. */
  Child(Launch launch, SidecarLog log) throws IOException {
    Path binary = launch.binary().toAbsolutePath();
    requireExecutable(binary);
    List<String> command = new ArrayList<>(List.of(binary.toString(), "plugin"));
    command.addAll(launch.flags());
    ProcessBuilder builder = new ProcessBuilder(command);
    Map<String, String> environment = builder.environment();
    // These would change the protocol, or set flags that the host did not ask for.
    environment.keySet().removeIf(name -> name.startsWith("PLUGIN_") || name.startsWith("LCR_"));
    try {
      environment.putAll(launch.environment());
    } catch (IllegalArgumentException e) {
      // The cause is left out, since its message quotes the value, which may be a password.
      throw new IOException("its environment has a NUL character, or = in a name");
    }
    folder = SocketFolder.create(Path.of(System.getProperty("java.io.tmpdir")));
    Handshake.addVariables(environment, folder.path());
    try {
      process = builder.start();
    } catch (IOException e) {
      folder.remove();
      throw e;
    }
    output = new ChildOutput(process, log);
  }

  private static void requireExecutable(Path binary) throws IOException {
    if (!Files.exists(binary)) {
      throw new IOException("there is no such file");
    }
    if (!Files.isRegularFile(binary)) {
      throw new IOException("it is not a file");
    }
    if (!Files.isExecutable(binary)) {
      throw new IOException("it is not executable: run chmod +x on it");
    }
  }

  /** Waits for the child's handshake, and returns the address in it. */
  String awaitAddress(Duration limit) throws IOException, InterruptedException {
    String line = output.awaitFirstLine(limit);
    if (line != null) {
      return Handshake.address(line);
    }
    if (process.waitFor(500, MILLISECONDS)) {
      throw new IOException("before its handshake it " + awaitExit());
    }
    throw new IOException("it closed its output without a handshake");
  }

  /** Waits for the child to exit, and returns a description with its status and last errors. */
  String awaitExit() throws InterruptedException {
    int status = process.waitFor();
    output.awaitEnd();
    String errors = output.lastErrors();
    return "exited with status " + status + (errors.isEmpty() ? "" : ": " + errors);
  }

  OptionalLong pid() {
    return process.isAlive() ? OptionalLong.of(process.pid()) : OptionalLong.empty();
  }

  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    // Behind a wrapper script, the sidecar is a grandchild.
    List<ProcessHandle> descendants =
        process.isAlive() ? process.descendants().toList() : List.of();
    descendants.forEach(ProcessHandle::destroy);
    // Process.destroy would close the pipes, and lose the last lines of the log.
    process.toHandle().destroy();
    Daemons.await(() -> process.waitFor(STOP_SECONDS, SECONDS));
    descendants.forEach(ProcessHandle::destroyForcibly);
    process.toHandle().destroyForcibly();
    Daemons.await(() -> process.waitFor(STOP_SECONDS, SECONDS));
    Daemons.await(output::awaitEnd);
    process.destroy();
    folder.remove();
  }
}
