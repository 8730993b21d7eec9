package io.github.lcradapter.neo4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.Walk;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.internal.kernel.api.security.LoginContext;
import org.neo4j.internal.kernel.api.security.PermissionState;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** Tests with other plugins' listeners, and with users more restricted than Community allows. */
@Timeout(120)
class InsideNeo4jTest {
  private static final String SCANS_AND_FALLBACKS =
      "CALL lcr.status() YIELD scans, fallbackCalls RETURN [scans, fallbackCalls]";
  private static EmbeddedServer neo4j;
  private final List<TransactionEventListener<?>> listeners = new ArrayList<>();

  @BeforeAll
  static void start(@TempDir Path home) throws Exception {
    neo4j = new EmbeddedServer(home);
  }

  @AfterAll
  static void stop() {
    long pid = (Long) neo4j.value("CALL lcr.status() YIELD pid RETURN pid");
    neo4j.close();
    assertTrue(ProcessHandle.of(pid).isEmpty(), "the sidecar outlives its database");
  }

  @BeforeEach
  void fill() {
    neo4j.run("MATCH (n) DETACH DELETE n");
    neo4j.run("CREATE (:A)-[:OPEN]->(:B)-[:SECRET]->(:C)");
  }

  @AfterEach
  void unregister() {
    listeners.forEach(
        listener -> neo4j.server.unregisterTransactionEventListener("neo4j", listener));
    listeners.clear();
  }

  private static String reaches(String from, String to, String type) {
    return "MATCH (a:%s), (b:%s) RETURN lcr.reachable(a, b, ['%s'])".formatted(from, to, type);
  }

  /**
   * Neo4j calls listeners in no fixed order, so this adds enough for some to run before ours and
   * some after.
   */
  private void listen(Consumer<Transaction> before, Runnable after) {
    for (int i = 0; i < 20; i++) {
      TransactionEventListener<Object> listener =
          new TransactionEventListenerAdapter<>() {
            @Override
            public Object beforeCommit(
                TransactionData data, Transaction transaction, GraphDatabaseService graph) {
              before.accept(transaction);
              return null;
            }

            @Override
            public void afterCommit(
                TransactionData data, Object state, GraphDatabaseService graph) {
              after.run();
            }
          };
      listeners.add(listener);
      neo4j.server.registerTransactionEventListener("neo4j", listener);
    }
  }

  private static Node node(Transaction transaction, String label) {
    return transaction.findNodes(Label.label(label)).stream().toList().get(0);
  }

  @Test
  void whatTheLastTriggerWritesIsSeenWithoutANewScan() {
    Object before = neo4j.value(SCANS_AND_FALLBACKS);
    // Enough rows for the jar to fetch a set, which the trigger's deletion must invalidate.
    assertEquals(
        5000L,
        neo4j.value(
            "MATCH (a:A), (b:B) UNWIND range(1, 5000) AS i WITH a, b, i WHERE lcr.reachable(CASE WHEN i > 0 THEN a END, b, ['OPEN']) RETURN count(*)"));
    int[] calls = {0};
    listen(
        transaction -> {
          if (++calls[0] == listeners.size()) {
            node(transaction, "A").getRelationships().stream().toList().get(0).delete();
            node(transaction, "C")
                .createRelationshipTo(node(transaction, "A"), RelationshipType.withName("LATE"));
          }
        },
        () -> {});
    neo4j.run("MATCH (a:A) SET a.touched = true");
    assertEquals(false, neo4j.value(reaches("A", "B", "OPEN")));
    assertEquals(true, neo4j.value(reaches("C", "A", "LATE")));
    assertEquals(before, neo4j.value(SCANS_AND_FALLBACKS));
  }

  private static long head() {
    return (Long) neo4j.value("CALL lcr.journal.open() YIELD position RETURN position");
  }

  @Test
  void theLabelsThatTheLastTriggerSetsAreJournaled() {
    long before = head();
    LabelEncoder want = new LabelEncoder();
    int[] calls = {0};
    listen(
        transaction -> {
          if (++calls[0] == listeners.size()) {
            Node node = node(transaction, "A");
            node.addLabel(Label.label("B"));
            var tokens = ((InternalTransaction) transaction).kernelTransaction().tokenRead();
            want.assigned(Arguments.nodeId("a", node), tokens.nodeLabel("B"));
          }
        },
        () -> {});
    neo4j.run("MATCH (a:A) SET a.touched = true");
    String read =
        "CALL lcr.journal.open() YIELD epoch CALL lcr.journal.read(epoch, %d, 0) YIELD labels RETURN labels";
    assertArrayEquals(want.toArray(), (byte[]) neo4j.value(read.formatted(before)));
  }

  @Test
  void aChangeOfLabelsKeepsTheFetchedSets() {
    Walk any = PathPattern.parse(List.of("*"), null).walk;
    SetCaches caches =
        neo4j
            .graph
            .getDependencyResolver()
            .resolveDependency(ServerExtension.Databases.class)
            .byName
            .get("neo4j")
            .caches;
    SetCache cache = caches.current(any);
    long before = head();
    neo4j.run("MATCH (a:A) SET a:Other CREATE (:Alone)");
    assertEquals(before + 1, head());
    assertSame(cache, caches.current(any));
    neo4j.run("MATCH (a:A) CREATE (a)-[:OPEN]->(a)");
    assertNotSame(cache, caches.current(any));
  }

  @Test
  void aPathCanBeReadInBothDirections() {
    try (InternalTransaction transaction = (InternalTransaction) neo4j.graph.beginTx()) {
      List<Node> nodes =
          List.of(node(transaction, "C"), node(transaction, "B"), node(transaction, "A"));
      var context = new CallContext(null, transaction.kernelTransaction());
      var path =
          new LocalEvaluator(context, PathPattern.parse(List.of("*"), null).walk)
              .path(Arguments.nodeId("a", nodes.get(2)), Arguments.nodeId("c", nodes.get(0)))
              .orElseThrow()
              .toPath(transaction);
      assertIterableEquals(nodes, path.reverseNodes());
      List<String> types = new ArrayList<>();
      path.relationships().forEach(each -> types.add(each.getType().name()));
      path.reverseRelationships().forEach(each -> types.add(each.getType().name()));
      assertEquals(List.of("OPEN", "SECRET", "SECRET", "OPEN"), types);
    }
  }

  @Test
  void aPathKeepsTheStoredDirectionOfItsRelationships() {
    String ends =
        " YIELD path RETURN [r IN relationships(path) | labels(startNode(r))[0] + type(r) + labels(endNode(r))[0]]";
    assertEquals(
        List.of("AOPENB", "BSECRETC"),
        neo4j.value("MATCH (a:A), (c:C) CALL lcr.path(a, c, ['*'])" + ends));
    assertEquals(
        List.of("BSECRETC", "AOPENB"),
        neo4j.value(
            "MATCH (a:A), (c:C) CALL lcr.path(c, a, ['*'], {direction: 'INCOMING'})" + ends));
  }

  @Test
  void aCommitThatATriggerVetoesIsNotSeen() {
    listen(
        transaction -> {
          throw new IllegalStateException("veto");
        },
        () -> {});
    assertThrows(
        RuntimeException.class, () -> neo4j.run("MATCH (a:A), (c:C) CREATE (a)-[:OPEN]->(c)"));
    assertEquals(false, neo4j.value(reaches("A", "C", "OPEN")));
  }

  @Test
  void aCommitThatStandsDespiteAnotherListenersFailureIsSeen() {
    listen(
        transaction -> {},
        () -> {
          throw new IllegalStateException("late");
        });
    assertThrows(
        RuntimeException.class, () -> neo4j.run("MATCH (a:A), (c:C) CREATE (a)-[:OPEN]->(c)"));
    assertEquals(true, neo4j.value(reaches("A", "C", "OPEN")));
  }

  /** The order of the journal depends on this. */
  @Test
  void aVisibleRelationshipCannotBeDeletedUntilItsListenersHaveRun() throws Exception {
    // Dense nodes are not locked exclusively.
    neo4j.run("MATCH (a:A), (c:C) UNWIND range(1, 200) AS i CREATE (a)-[:FILL]->(c)");
    assertSecondWaitsForListeners(
        "MATCH (a:A), (c:C) CREATE (a)-[:BRIEF]->(c)", "MATCH (:A)-[r:BRIEF]->() DELETE r");
    assertEquals(false, neo4j.value(reaches("A", "C", "BRIEF")));
  }

  @Test
  void aVisibleLabelCannotBeRemovedUntilItsListenersHaveRun() throws Exception {
    assertSecondWaitsForListeners("MATCH (a:A) SET a:Brief", "MATCH (a:Brief) REMOVE a:Brief");
    assertSecondWaitsForListeners("CREATE (:Brief)", "MATCH (a:Brief) REMOVE a:Brief");
    assertSecondWaitsForListeners("CREATE (:Brief)", "MATCH (a:Brief) DELETE a");
  }

  /** Returns once the second statement has been blocked by the first, and both have committed. */
  private void assertSecondWaitsForListeners(String first, String second) throws Exception {
    CountDownLatch visible = new CountDownLatch(1);
    CompletableFuture<Void> resume = new CompletableFuture<>();
    listen(
        transaction -> {},
        () -> {
          visible.countDown();
          resume.join();
        });
    CompletableFuture<Void> create = inThread(first);
    visible.await();
    CompletableFuture<Void> delete = inThread(second);
    try {
      while (neo4j
          .value(
              "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN count(*)")
          .equals(0L)) {
        Thread.sleep(20);
      }
    } finally {
      resume.complete(null);
    }
    CompletableFuture.allOf(create, delete).get();
  }

  private static CompletableFuture<Void> inThread(String cypher) {
    return CompletableFuture.runAsync(() -> neo4j.run(cypher), work -> new Thread(work).start());
  }

  /**
   * Runs a query with full access, except that boosting is denied and the given methods of the
   * access mode are replaced.
   */
  private static Object as(Map<String, Function<Object[], Object>> changed, String cypher) {
    AccessMode mode =
        (AccessMode)
            Proxy.newProxyInstance(
                AccessMode.class.getClassLoader(),
                new Class<?>[] {AccessMode.class},
                (proxy, method, arguments) ->
                    changed.containsKey(method.getName())
                        ? changed.get(method.getName()).apply(arguments)
                        : method.getName().startsWith("shouldBoost")
                            ? PermissionState.NOT_GRANTED
                            : method.invoke(AccessMode.Static.FULL, arguments));
    try (InternalTransaction transaction =
        neo4j.graph.beginTransaction(KernelTransaction.Type.EXPLICIT, LoginContext.AUTH_DISABLED)) {
      transaction.overrideWith(new RestrictedContext(transaction.securityContext(), mode));
      return EmbeddedServer.value(transaction, cypher);
    }
  }

  /** Community edition's own context treats every user as an administrator. */
  private static final class RestrictedContext extends SecurityContext {
    RestrictedContext(SecurityContext user, AccessMode mode) {
      super(user.subject(), mode, user.connectionInfo(), user.database());
    }

    @Override
    public PermissionState allowExecuteAdminProcedure(int id) {
      return mode.allowExecuteAdminProcedures();
    }

    @Override
    public SecurityContext withMode(AccessMode other) {
      return new RestrictedContext(this, other);
    }
  }

  private static Map<String, Function<Object[], Object>> withoutSecrets() {
    int secret;
    try (InternalTransaction transaction = (InternalTransaction) neo4j.graph.beginTx()) {
      secret = transaction.kernelTransaction().tokenRead().relationshipType("SECRET");
    }
    return Map.of(
        "allowsTraverseAllRelTypes",
        none -> false,
        "allowsTraverseRelType",
        type -> !type[0].equals(secret));
  }

  @Test
  void aUserGetsNoAnswerFromWhatIsHiddenFromThem() {
    assertEquals(true, neo4j.value(reaches("A", "C", "*")));
    assertEquals(false, as(withoutSecrets(), reaches("A", "C", "*")));
    assertEquals(2L, as(withoutSecrets(), "MATCH (a:A) RETURN lcr.count(a, ['*'])"));
    String reason = "CALL lcr.status() YIELD lastFallback RETURN lastFallback";
    assertEquals("the user may not see the whole graph", neo4j.value(reason));
    assertNull(as(withoutSecrets(), reason));
  }

  @Test
  void onlyAnAdministratorWhoSeesEverythingReadsTheJournal() {
    Map<String, Function<Object[], Object>> noAdmin =
        Map.of("allowExecuteAdminProcedures", none -> PermissionState.EXPLICIT_DENY);
    for (String call :
        List.of(
            "open() YIELD position",
            "scan([]) YIELD changes",
            "labels() YIELD labels",
            "read('', 0, 0) YIELD position")) {
      String cypher = "CALL lcr.journal." + call + " RETURN 1";
      assertEquals(1L, neo4j.value(cypher));
      String refusal = assertThrows(RuntimeException.class, () -> as(noAdmin, cypher)).getMessage();
      assertTrue(refusal.contains("admin"), refusal);
      refusal =
          assertThrows(RuntimeException.class, () -> as(withoutSecrets(), cypher)).getMessage();
      assertTrue(refusal.contains("whole graph"), refusal);
    }
  }
}
