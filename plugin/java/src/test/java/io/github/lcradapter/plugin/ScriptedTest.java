package io.github.lcradapter.plugin;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a client that is attached to a scripted server. */
abstract class ScriptedTest {
  Path socket;
  ScriptedServer server;
  Sidecar sidecar;

  @BeforeEach
  void start(@TempDir(factory = Fixtures.ShortPath.class) Path folder) throws Exception {
    socket = folder.resolve("lcr.sock");
    server = new ScriptedServer(socket);
    sidecar = Sidecar.attach(new Remote("unix:" + socket, "", false, null), new RecordedLog());
  }

  @AfterEach
  void stop() throws Exception {
    sidecar.close();
    server.stop();
  }
}
