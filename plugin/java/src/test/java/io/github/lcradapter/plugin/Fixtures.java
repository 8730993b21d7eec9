package io.github.lcradapter.plugin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assertions.fail;

import io.github.lcradapter.plugin.SidecarException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDirFactory;

/** The values and assertions that the tests share. */
final class Fixtures {
  static final Duration LONG = Duration.ofSeconds(30);
  static final Version VERSION = new Version("db", "epoch", 7);
  static final Call CALL = new Call(VERSION, Duration.ZERO, LONG, () -> {});
  static final Labels NONE = new Labels(List.of(), false);
  static final Walk WALK =
      new Walk(new Labels(List.of("KNOWS"), false), NONE, false, -1, List.of());
  static final long[] ONE = {1};
  static final String DATA = Path.of("../../examples/access.ttl").toAbsolutePath().toString();

  /** Makes temporary folders whose paths are short enough for a socket. */
  static final class ShortPath implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
        throws IOException {
      return Files.createTempDirectory(Path.of("/tmp"), "lcr-test-");
    }
  }

  private Fixtures() {}

  static Path binary() {
    Path binary = Path.of(System.getProperty("lcr.binary"));
    assertTrue(Files.isExecutable(binary), binary + " is missing: run make build");
    return binary;
  }

  static Launch realLaunch() {
    return new Launch(binary(), List.of("--data", DATA), Map.of());
  }

  static Path jdkTool(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name);
  }

  static void eventually(String what, Callable<Boolean> holds) throws Exception {
    long start = System.nanoTime();
    while (!holds.call()) {
      if (System.nanoTime() - start > LONG.toNanos()) {
        fail("gave up waiting until " + what);
      }
      Thread.sleep(5);
    }
  }

  /** Returns the sidecar's phase, or why it has none. */
  static String state(Sidecar sidecar) {
    try {
      return sidecar.status(LONG).phase();
    } catch (SidecarException e) {
      return e.getMessage();
    }
  }

  static void awaitReady(Sidecar sidecar) throws Exception {
    eventually("the sidecar is ready", () -> state(sidecar).equals("ready"));
  }

  static void assertFails(Reason reason, String text, Executable call) {
    SidecarException e = assertThrows(SidecarException.class, call);
    assertEquals(reason, e.reason(), e.getMessage());
    assertTrue(e.getMessage().contains(text), e.getMessage());
  }

  static void awaitNoThreads() throws Exception {
    eventually(
        "the client's threads have ended",
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("lcr-sidecar-")));
  }
}
