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
import static io.github.lcradapter.plugin.Fixtures.jdkTool;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.SidecarException.Reason;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AttachTest {
  private static final String TOKEN = "sesame";

  private final RecordedLog log = new RecordedLog();
  private final List<Process> servers = new ArrayList<>();

  @TempDir(factory = Fixtures.ShortPath.class)
  Path folder;

  @AfterEach
  void killServers() throws InterruptedException {
    for (Process server : servers) {
      server.destroyForcibly().waitFor();
    }
  }

  /** Starts a real sidecar, and returns the address that it says it listens on. */
  private String serve(String address, String... flags) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
            binary().toString(), "serve", "--data", DATA, "--http", "off", "--grpc", address);
    builder.command().addAll(List.of(flags));
    builder.environment().put("LCR_TOKEN", TOKEN);
    Process server = builder.start();
    servers.add(server);
    BufferedReader lines = server.errorReader();
    return lines
        .lines()
        .filter(line -> line.contains("msg=listening"))
        .map(line -> line.replaceFirst(".* grpc=(\\S+).*", "$1"))
        .findFirst()
        .orElseThrow();
  }

  /** Writes cert.pem, which is self-signed and valid for localhost alone, and key.pem. */
  private void writeCertificate() throws Exception {
    Path file = folder.resolve("store.p12");
    String options =
        "-genkeypair -alias a -keyalg EC -dname CN=test -ext san=dns:localhost -storepass changeit -keystore ";
    ProcessBuilder keytool = new ProcessBuilder(jdkTool("keytool").toString());
    keytool.command().addAll(List.of((options + file).split(" ")));
    assertEquals(0, keytool.start().waitFor());
    char[] password = "changeit".toCharArray();
    KeyStore store = KeyStore.getInstance(file.toFile(), password);
    writePem("cert.pem", "CERTIFICATE", store.getCertificate("a").getEncoded());
    writePem("key.pem", "PRIVATE KEY", store.getKey("a", password).getEncoded());
  }

  /** Writes as Notepad does, with a byte-order mark and CRLF. */
  private void writePem(String name, String kind, byte[] content) throws IOException {
    String text = Base64.getMimeEncoder().encodeToString(content);
    Files.writeString(
        folder.resolve(name),
        "\ufeff-----BEGIN " + kind + "-----\r\n" + text + "\r\n-----END " + kind + "-----\r\n");
  }

  private void assertServed(Remote remote) throws Exception {
    try (Sidecar sidecar = Sidecar.attach(remote, log)) {
      awaitReady(sidecar);
      assertFails(Reason.FOREIGN, "", () -> sidecar.count(CALL, WALK, ONE));
    }
  }

  private void assertNotServed(Reason reason, String why, Remote remote) {
    try (Sidecar sidecar = Sidecar.attach(remote, log)) {
      assertFails(reason, why, () -> sidecar.count(CALL, WALK, ONE));
      assertFails(reason, why, () -> sidecar.status(LONG));
    }
  }

  @Test
  void theTokenIsCheckedAndNeverShown() throws Exception {
    String address = serve("127.0.0.1:0");
    Remote remote = new Remote(address, TOKEN, false, null);
    assertServed(remote);
    assertNotServed(Reason.REFUSED, "needs a token", new Remote(address, "", false, null));
    assertNotServed(Reason.REFUSED, "token is wrong", new Remote(address, "other", false, null));
    assertFalse((remote + " " + log).contains(TOKEN));
    awaitNoThreads();
  }

  @Test
  void tlsChecksTheIssuerAndTheName() throws Exception {
    writeCertificate();
    Path ca = folder.resolve("cert.pem");
    String[] tls = {"--tls-cert", ca.toString(), "--tls-key", folder + "/key.pem"};
    String byNumber = serve("127.0.0.1:0", tls);
    String byName = byNumber.replace("127.0.0.1", "localhost");
    assertServed(new Remote(byName, TOKEN, true, ca));
    assertServed(new Remote(serve("unix:" + folder + "/lcr.sock", tls), TOKEN, true, ca));
    assertNotServed(Reason.REFUSED, "TLS failed", new Remote(byName, TOKEN, true, null));
    assertNotServed(Reason.REFUSED, "127.0.0.1 found", new Remote(byNumber, TOKEN, true, ca));
    assertNotServed(Reason.UNAVAILABLE, byNumber, new Remote(byNumber, TOKEN, false, null));
    assertNotServed(
        Reason.REFUSED, "TLS failed", new Remote(serve("127.0.0.1:0"), TOKEN, true, ca));
  }

  @Test
  void aKilledReplicaIsSkipped() throws Exception {
    writeCertificate();
    Path ca = folder.resolve("cert.pem");
    String[] tls = {"--tls-cert", ca.toString(), "--tls-key", folder + "/key.pem"};
    String both = serve("127.0.0.1:0", tls) + ", " + serve("127.0.0.1:0", tls);
    Remote remote = new Remote(both.replace("127.0.0.1", "localhost"), TOKEN, true, ca);
    try (Sidecar sidecar = Sidecar.attach(remote, log)) {
      awaitReady(sidecar);
      servers.get(0).destroyForcibly().waitFor();
      awaitReady(sidecar);
      for (int i = 0; i < 4; i++) {
        assertFails(Reason.FOREIGN, "", () -> sidecar.count(CALL, WALK, ONE));
      }
      killServers();
      assertFails(Reason.UNAVAILABLE, "localhost", () -> sidecar.count(CALL, WALK, ONE));
    }
    awaitNoThreads();
  }

  @Test
  void aSidecarMayComeLateAndBeRestarted() throws Exception {
    String address = "unix:" + folder + "/lcr.sock";
    try (Sidecar sidecar = Sidecar.attach(new Remote(address, TOKEN, false, null), log)) {
      log.await("warn: cannot connect to the sidecar at " + address);
      for (int run = 0; run < 2; run++) {
        assertFails(Reason.UNAVAILABLE, address, () -> sidecar.count(CALL, WALK, ONE));
        serve(address);
        awaitReady(sidecar);
        assertFails(Reason.FOREIGN, "", () -> sidecar.count(CALL, WALK, ONE));
        log.await("info: connected");
        killServers();
      }
      assertTrue(sidecar.pid().isEmpty());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "7421",
        "localhost",
        ":7421",
        "localhost:0",
        "localhost:65536",
        "http://localhost:1",
        "::1:7421",
        "[1]:7421",
        "unix:"
      })
  void aMalformedAddressIsRefusedAtOnce(String address) {
    assertRefused("address \"" + address, new Remote(address, "", false, null));
  }

  @Test
  void aMalformedReplicaIsNamed() {
    assertRefused("address \"\"", new Remote("localhost:1,", "", false, null));
    assertRefused("address \"unix:/a\"", new Remote("localhost:1,unix:/a", "", false, null));
  }

  @Test
  void anUnknownHostIsNamed() {
    try (GrpcLog grpc = new GrpcLog()) {
      assertNotServed(
          Reason.UNAVAILABLE, "nowhere.test", new Remote("nowhere.test:1", "", false, null));
      assertEquals(1, grpc.lines.size(), grpc.lines.toString());
      assertTrue(grpc.lines.get(0).contains("Failed to resolve name"), grpc.lines.toString());
    }
  }

  @Test
  void unusableCredentialsAreRefusedAtOnce() throws IOException {
    String address = "unix:" + folder + "/lcr.sock";
    Path ca = folder.resolve("ca.pem");
    assertRefused("CA file " + ca, new Remote(address, "", true, ca));
    Files.writeString(ca, "no certificate");
    assertRefused("CA file " + ca, new Remote(address, "", true, ca));
    assertRefused("needs TLS", new Remote(address, "", false, ca));
    assertRefused("printable ASCII", new Remote(address, "two words", false, null));
  }

  private void assertRefused(String why, Remote remote) {
    String message =
        assertThrows(IllegalArgumentException.class, () -> Sidecar.attach(remote, log))
            .getMessage();
    assertTrue(message.contains(why), message);
  }
}
