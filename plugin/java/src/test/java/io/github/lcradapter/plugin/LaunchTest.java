package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.CALL;
import static io.github.lcradapter.plugin.Fixtures.DATA;
import static io.github.lcradapter.plugin.Fixtures.LONG;
import static io.github.lcradapter.plugin.Fixtures.ONE;
import static io.github.lcradapter.plugin.Fixtures.WALK;
import static io.github.lcradapter.plugin.Fixtures.assertFails;
import static io.github.lcradapter.plugin.Fixtures.awaitNoThreads;
import static io.github.lcradapter.plugin.Fixtures.awaitReady;
import static io.github.lcradapter.plugin.Fixtures.binary;
import static io.github.lcradapter.plugin.Fixtures.eventually;
import static io.github.lcradapter.plugin.Fixtures.jdkTool;
import static io.github.lcradapter.plugin.Fixtures.realLaunch;
import static io.github.lcradapter.plugin.Fixtures.state;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.SidecarException.Reason;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LaunchTest {
  private final RecordedLog log = new RecordedLog();

  @TempDir(factory = Fixtures.ShortPath.class)
  Path folder;

  /** Launches a sidecar, prints its process id, and waits to be killed. */
  static final class Host {
    public static void main(String[] args) throws Exception {
      try (Sidecar sidecar = Sidecar.launch(realLaunch(), new RecordedLog())) {
        awaitReady(sidecar);
        System.out.println(sidecar.pid().orElseThrow());
        Thread.sleep(LONG.toMillis());
      }
    }
  }

  private Launch script(String body) throws Exception {
    Path script = Files.writeString(folder.resolve("script"), "#!/bin/sh\n" + body + "\n");
    assertTrue(script.toFile().setExecutable(true));
    return new Launch(script, List.of("--data", DATA), Map.of("LCR_NEO4J_PASSWORD", "sesame"));
  }

  private static void assertUnavailable(Sidecar sidecar, String why) throws Exception {
    eventually("the sidecar says " + why, () -> state(sidecar).contains(why));
    assertFails(Reason.UNAVAILABLE, why, () -> sidecar.count(CALL, WALK, ONE));
  }

  /** An orphan that has ended stays a zombie, with no command, until init collects it. */
  private static boolean runs(long pid) {
    return ProcessHandle.of(pid).flatMap(process -> process.info().command()).isPresent();
  }

  @Test
  void theRealChildAnswersIsRestartedAndEndsWithClose() throws Exception {
    Sidecar sidecar = Sidecar.launch(realLaunch(), log);
    long second;
    try (sidecar) {
      awaitReady(sidecar);
      SidecarStatus status = sidecar.status(LONG);
      assertTrue(status.nodes() > 0 && status.edges() > 0, status.toString());
      assertEquals(Optional.empty(), status.version());
      assertFails(Reason.FOREIGN, "", () -> sidecar.pairs(CALL, WALK, ONE, ONE));
      log.await("info: time=");

      long first = sidecar.pid().orElseThrow();
      ProcessHandle.of(first).orElseThrow().destroyForcibly();
      log.await("warn: the sidecar exited with status 137");
      awaitReady(sidecar);
      assertFails(Reason.FOREIGN, "", () -> sidecar.pairs(CALL, WALK, ONE, ONE));
      second = sidecar.pid().orElseThrow();
      assertNotEquals(first, second);
      Thread.currentThread().interrupt();
    }
    assertTrue(Thread.interrupted());
    assertFalse(runs(second));
    assertTrue(sidecar.pid().isEmpty());
    assertUnavailable(sidecar, "closed");
    awaitNoThreads();
  }

  @Test
  void aKilledHostLeavesNoOrphanAndNoFolder() throws Exception {
    Process host =
        new ProcessBuilder(
                jdkTool("java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                "-Djava.io.tmpdir=" + folder,
                "-Dlcr.binary=" + binary(),
                Host.class.getName())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (BufferedReader output = host.inputReader()) {
      long child = Long.parseLong(output.readLine());
      Path sockets;
      try (Stream<Path> entries = Files.list(folder)) {
        sockets = entries.findFirst().orElseThrow();
      }
      assertEquals(
          "rwx------", PosixFilePermissions.toString(Files.getPosixFilePermissions(sockets)));
      assertTrue(runs(child));
      host.destroyForcibly();
      eventually("the child has ended", () -> !runs(child));
      assertFalse(Files.exists(sockets));
    } finally {
      host.destroyForcibly();
    }
  }

  @Test
  void aBinaryIsLaunchedOnceItIsFixed() throws Exception {
    Path script = folder.resolve("script");
    try (Sidecar sidecar =
        Sidecar.launch(new Launch(script, List.of("--data", DATA), Map.of()), log)) {
      assertUnavailable(sidecar, script + ": there is no such file");
      Files.createFile(script);
      assertUnavailable(sidecar, "not executable");
      script("'" + binary() + "' \"$@\"");
      awaitReady(sidecar);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      value = {
        "echo '2|1|unix|/tmp/x|grpc|' => go-plugin version is 2",
        "echo '1|2|unix|/tmp/x|grpc|' => protocol version is 2 and this host needs 1",
        "echo '1|1|tcp|127.0.0.1:1|grpc|' => network is tcp",
        "echo '1|1|unix|/tmp/x|netrpc|' => protocol is netrpc",
        "echo '1|1|unix|/tmp/x|grpc|MIIB' => asks for TLS",
        "echo '1|1|unix||grpc|' => invalid sidecar address",
        "echo hello => \"hello\" is no go-plugin handshake",
        "exec >&- => closed its output",
        "echo no luck >&2; exit 3 => exited with status 3: no luck",
      })
  void aWrongHandshakeIsNamed(String body, String why) throws Exception {
    try (Sidecar sidecar = Sidecar.launch(script(body + "; exec sleep 60"), log)) {
      assertUnavailable(sidecar, why);
    }
    assertEquals(List.of(), ProcessHandle.current().children().toList());
  }

  @Test
  void aSilentChildIsGivenUp() throws Exception {
    try (Sidecar sidecar =
        new Sidecar(new Supervisor(script("exec sleep 60"), log, Duration.ofMillis(50)))) {
      assertUnavailable(sidecar, "no handshake within 50 ms");
    }
  }

  @Test
  void aChildThatIgnoresTheRequestToEndIsKilled() throws Exception {
    long pid;
    try (Sidecar sidecar =
        Sidecar.launch(script("trap '' TERM; echo deaf >&2; exec sleep 60"), log)) {
      log.await("warn: deaf");
      eventually("the child is known", () -> sidecar.pid().isPresent());
      pid = sidecar.pid().orElseThrow();
    }
    assertFalse(runs(pid));
  }

  @Test
  void theRealChildsErrorIsReported() throws Exception {
    try (Sidecar sidecar =
        Sidecar.launch(new Launch(binary(), List.of("--nonsense"), Map.of()), log)) {
      assertUnavailable(sidecar, "unknown flag: --nonsense");
    }
  }

  @Test
  void theChildGetsItsEnvironmentAndBothPipesAreDrained() throws Exception {
    Launch launch =
        script(
            """
            echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/none|grpc|"
            head -c 200000 /dev/zero | tr '\\0' x; echo
            head -c 200000 /dev/zero | tr '\\0' y >&2; echo >&2
            echo 'time=1 level=INFO msg=fine' >&2
            echo 'time=2 level=ERROR msg="level=INFO"' >&2
            echo "folder $PLUGIN_UNIX_SOCKET_DIR"
            echo "got $1 $2,$LCR_NEO4J_PASSWORD,$LCR_INHERITED,$PLUGIN_INHERITED,$INHERITED"
            exec sleep 60""");
    try (Sidecar sidecar = Sidecar.launch(launch, log)) {
      // The pom sets the three variables.
      assertEquals("plugin --data,sesame,,,yes", log.await("warn: got "));
      assertEquals("msg=fine", log.await("info: time=1 level=INFO "));
      log.await("warn: time=2");
      assertTrue(sidecar.pid().isPresent());
    }
    assertFalse(Files.exists(Path.of(log.await("warn: folder "))));
    assertFalse(launch.toString().contains("sesame"));
  }

  @Test
  void anUnusableTemporaryFolderIsSkipped() throws Exception {
    for (String name : List.of("x".repeat(60), "a|b")) {
      SocketFolder sockets = SocketFolder.create(Files.createDirectory(folder.resolve(name)));
      sockets.remove();
      assertEquals(Path.of("/tmp"), sockets.path().getParent());
    }
  }
}
