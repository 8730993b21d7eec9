package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.LONG;
import static io.github.lcradapter.plugin.Fixtures.NONE;
import static io.github.lcradapter.plugin.Fixtures.ONE;
import static io.github.lcradapter.plugin.Fixtures.assertFails;
import static io.github.lcradapter.plugin.Fixtures.awaitReady;
import static io.github.lcradapter.plugin.Fixtures.binary;
import static io.github.lcradapter.plugin.Fixtures.eventually;
import static io.github.lcradapter.plugin.RandomPaths.NODES;
import static io.github.lcradapter.plugin.RandomPaths.node;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.RandomPaths.Arc;
import io.github.lcradapter.plugin.RandomPaths.Sample;
import io.github.lcradapter.plugin.RandomPaths.Walks;
import io.github.lcradapter.plugin.SidecarException.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Regular paths through a real child, by name and by number. */
class RegularPathsTest {
  private static final Call ANY = new Call(Version.ANY, Duration.ZERO, LONG, () -> {});
  private static final int[] ALL = IntStream.range(0, NODES).toArray();

  private final Random random = new Random(15);
  private final RandomPaths graph = new RandomPaths(random);
  private final List<NamedEdge> edges = graph.arcs.stream().map(RandomPaths::named).toList();

  @TempDir Path folder;

  private Sidecar launchOn(List<NamedEdge> triples) throws Exception {
    var lines = triples.stream().map(e -> e.source() + " " + e.label() + " " + e.target() + " .");
    Path file = Files.write(folder.resolve("graph.nt"), lines.toList());
    Launch launch = new Launch(binary(), List.of("--data", file.toString()), Map.of());
    Sidecar sidecar = Sidecar.launch(launch, new RecordedLog());
    awaitReady(sidecar);
    return sidecar;
  }

  private int[] someNodes() {
    return random.ints(random.nextInt(6), 0, NODES).distinct().toArray();
  }

  private static List<String> names(int[] nodes) {
    return nodes == null ? null : IntStream.of(nodes).mapToObj(RandomPaths::node).toList();
  }

  @Test
  void questionsByNameAgreeWithRelationAlgebra() throws Exception {
    try (Sidecar sidecar = launchOn(edges)) {
      long results = 0;
      for (int round = 0; round < 100; round++) {
        Sample path = graph.path(4);
        results += checkTree(sidecar, path, someNodes(), random.nextBoolean());
        results += checkPaths(sidecar, path, someNodes(), someNodes());
        int[] sources = round % 3 == 0 ? null : someNodes();
        int[] targets = round % 3 == 1 ? null : someNodes();
        results += checkSubgraph(sidecar, path, sources, targets, random.nextBoolean());
      }
      assertTrue(results > 500, results + " results");
    }
  }

  private long checkTree(Sidecar sidecar, Sample path, int[] nodes, boolean backward)
      throws SidecarException {
    Map<String, Long> depths = new HashMap<>();
    for (int given : nodes) {
      for (int other : ALL) {
        Walks walks = backward ? path.walks()[other][given] : path.walks()[given][other];
        if (walks != null) {
          depths.merge(node(other), (long) walks.length(), Math::min);
        }
      }
    }
    List<Visit> tree = new ArrayList<>();
    Summary summary = sidecar.tree(ANY, new Query(path.text()), names(nodes), backward, tree::add);
    long depth = 0;
    for (Visit visit : tree) {
      assertEquals(depths.remove(visit.node()), visit.depth(), path.text());
      assertTrue(visit.depth() >= depth, path.text());
      depth = visit.depth();
      assertTrue(
          depth == 0
              ? visit.previous() == null && visit.label() == null
              : edges.contains(new NamedEdge(visit.previous(), visit.label(), visit.node()))
                  || edges.contains(new NamedEdge(visit.node(), visit.label(), visit.previous())),
          visit.toString());
    }
    assertEquals(Map.of(), depths, path.text());
    return summary.count();
  }

  private long checkPaths(Sidecar sidecar, Sample path, int[] sources, int[] targets)
      throws SidecarException {
    Map<List<String>, List<NamedEdge>> found = new HashMap<>();
    Summary summary =
        sidecar.paths(
            ANY,
            new Query(path.text()),
            names(sources),
            names(targets),
            p -> assertNull(found.put(List.of(p.source(), p.target()), p.edges())));
    for (int source : sources) {
      for (int target : targets) {
        Walks walks = path.walks()[source][target];
        List<NamedEdge> walk = found.remove(List.of(node(source), node(target)));
        assertEquals(
            walks == null ? -1 : walks.length(), walk == null ? -1 : walk.size(), path.text());
        assertTrue(walks == null || edgesIn(walks.shortestArcs()).containsAll(walk), path.text());
      }
    }
    assertEquals(Map.of(), found, path.text());
    return summary.count();
  }

  private long checkSubgraph(
      Sidecar sidecar, Sample path, int[] sources, int[] targets, boolean shortest)
      throws SidecarException {
    long arcs = 0;
    for (int source : sources == null ? ALL : sources) {
      for (int target : targets == null ? ALL : targets) {
        Walks walks = path.walks()[source][target];
        arcs |= walks == null ? 0 : shortest ? walks.shortestArcs() : walks.arcs();
      }
    }
    Set<NamedEdge> found = new HashSet<>();
    Query query = new Query(path.text());
    Summary summary =
        sidecar.subgraph(
            ANY, query, names(sources), names(targets), shortest, e -> assertTrue(found.add(e)));
    assertEquals(edgesIn(arcs), found, path.text());
    return summary.count();
  }

  private Set<NamedEdge> edgesIn(long arcs) {
    var indexes = IntStream.range(0, edges.size()).filter(i -> (arcs >> i & 1) != 0);
    return Set.copyOf(indexes.mapToObj(edges::get).toList());
  }

  @Test
  void listsAndResultsMayBeLargerThanAMessage() throws Exception {
    int length = 5_000;
    String padding = "é".repeat(500);
    List<String> all =
        IntStream.rangeClosed(0, length).mapToObj(i -> "<n:" + padding + i + ">").toList();
    List<NamedEdge> chain =
        IntStream.range(0, length)
            .mapToObj(i -> new NamedEdge(all.get(i), "<l:0>", all.get(i + 1)))
            .toList();
    List<String> first = all.subList(0, 1);
    try (Sidecar sidecar = launchOn(chain)) {
      List<ShortestPath> paths = new ArrayList<>();
      sidecar.paths(ANY, new Query("%*"), first, List.of(all.get(length)), paths::add);
      assertTrue(paths.equals(List.of(new ShortestPath(all.get(0), all.get(length), chain))));

      Set<NamedEdge> subgraph = new HashSet<>();
      sidecar.subgraph(ANY, new Query("%"), all, all, false, subgraph::add);
      assertTrue(subgraph.equals(Set.copyOf(chain)));

      Query avoiding = new Query("%*", Walk.UNBOUNDED, all.subList(7, length), 0);
      assertEquals(7, sidecar.tree(ANY, avoiding, first, false, visit -> {}).count());
    }
  }

  @Test
  void boundsWarningsVersionsAndErrorsCrossTheBoundary() throws Exception {
    List<String> start = List.of("<n:0>", "<n:typo>");
    List<NamedEdge> chain =
        IntStream.range(0, 5).mapToObj(i -> RandomPaths.named(new Arc(i, 0, i + 1))).toList();
    try (Sidecar sidecar = launchOn(chain)) {
      Query limited = new Query("(<l:0>|<l:typo>)+", Walk.UNBOUNDED, List.of(), 2);
      Summary got = sidecar.tree(ANY, limited, start, false, visit -> {});
      List<String> nodes = List.of("<n:typo>");
      assertEquals(
          new Summary(2, true, got.version(), got.tier(), nodes, false, List.of("<l:typo>")), got);
      assertEquals(2, sidecar.subgraph(ANY, limited, start, null, false, edge -> {}).count());
      assertEquals(2, sidecar.paths(ANY, limited, start, names(ALL), path -> {}).count());

      Version version = got.version();
      Call same = new Call(version, Duration.ZERO, LONG, () -> {});
      assertEquals(
          3, sidecar.tree(same, new Query("%+", 3, List.of(), 0), start, false, v -> {}).count());
      Version next = new Version(version.source(), version.epoch(), version.position() + 1);
      Map<Version, Reason> refusals = Map.of(next, Reason.BEHIND, Fixtures.VERSION, Reason.FOREIGN);
      refusals.forEach(
          (wanted, reason) -> {
            Call call = new Call(wanted, Duration.ofMillis(1), LONG, () -> {});
            assertFails(reason, "", () -> sidecar.tree(call, limited, start, false, v -> {}));
          });
      Map.of("%/", "invalid path", "(%/^%){600}", "too large")
          .forEach(
              (path, why) ->
                  assertFails(
                      Reason.FAILED,
                      why,
                      () -> sidecar.paths(ANY, new Query(path), start, start, p -> {})));
      for (List<String> bad : Arrays.asList(null, List.of("<n:\ud83d>"), List.of("\ude00"))) {
        assertThrows(
            IllegalArgumentException.class,
            () -> sidecar.subgraph(ANY, limited, bad, null, false, e -> {}));
      }
      List<String> smile = List.of("<n:\ud83d\ude00>");
      assertEquals(smile, sidecar.tree(ANY, limited, smile, false, v -> {}).unknownNodes());
    }
  }

  @Test
  void questionsByNumberAgreeWithRelationAlgebra() throws Exception {
    Launch launch = new Launch(binary(), List.of("--from-host"), Map.of());
    Link link = new Supervisor(launch, new RecordedLog(), LONG);
    try (Sidecar sidecar = new Sidecar(link)) {
      eventually("the child runs", () -> Fixtures.state(sidecar).equals("loading"));
      try (Feed feed = new Feed(link.connection(), "db")) {
        for (Arc arc : graph.arcs) {
          feed.add(arc.source(), arc.label(), arc.target());
        }
        Call call = new Call(feed.commit(), LONG, LONG, () -> {});
        for (int round = 0; round < 100; round++) {
          checkNumbered(sidecar, call, graph.path(4), random.nextInt(NODES));
        }
        checkExtremes(sidecar, call);
      }
    }
  }

  private void checkNumbered(Sidecar sidecar, Call call, Sample path, int source)
      throws SidecarException {
    long maxHops = random.nextBoolean() ? Walk.UNBOUNDED : random.nextInt(4);
    Walk walk = new Walk(path.expression(), maxHops, List.of());
    long[] sources = {source};
    long[] all = IntStream.of(ALL).asLongStream().toArray();
    long[] repeated = IntStream.of(ALL).mapToLong(node -> source).toArray();
    boolean[] pairs = sidecar.pairs(call, walk, repeated, all);
    boolean[] reversed = sidecar.pairs(call, walk.reverse(), all, repeated);
    NodeSet set = sidecar.reach(call, walk, sources);
    NodeSet withSource = sidecar.reach(call, walk.withEmptyPath(), sources);
    int count = 0;
    for (int target : ALL) {
      Walks walks = path.walks()[source][target];
      boolean joined = walks != null && walk.allowsHops(walks.length());
      count += joined ? 1 : 0;
      assertEquals(
          List.of(joined, joined, joined, joined || target == source, joined ? walks.length() : -1),
          List.of(
              pairs[target],
              reversed[target],
              set.contains(target),
              withSource.contains(target),
              sidecar.witness(call, walk, source, target).map(List::size).orElse(-1)),
          path.text());
    }
    assertEquals(count, sidecar.count(call, walk, sources), path.text());
    assertEquals(count, sidecar.between(call, walk, sources, all).size(), path.text());
  }

  private static void checkExtremes(Sidecar sidecar, Call call) throws SidecarException {
    Expression any = Expression.hop(new Labels(List.of(), true), NONE);
    long neighbours = sidecar.count(call, unbounded(any), new long[] {0});
    assertTrue(neighbours > 0);
    assertEquals(1, sidecar.count(call, unbounded(Expression.sequence(List.of())), ONE));
    assertEquals(0, sidecar.count(call, unbounded(Expression.alternative(List.of())), ONE));

    // The graph's own labels come last in a list that is larger than a message.
    String padding = "x".repeat(1000);
    var many = IntStream.range(-5000, 3).mapToObj(i -> i < 0 ? padding + i : "" + i).toList();
    Expression listed = Expression.hop(new Labels(many, false), NONE);
    assertEquals(neighbours, sidecar.count(call, unbounded(listed), new long[] {0}));
    Expression unlisted = Expression.hop(new Labels(many, true), NONE);
    assertEquals(0, sidecar.count(call, unbounded(unlisted), new long[] {0}));

    Expression deep = any;
    for (int depth = 1; depth <= 5001; depth++) {
      deep = Expression.sequence(List.of(deep));
      if (depth == 1000) {
        assertEquals(neighbours, sidecar.count(call, unbounded(deep), new long[] {0}));
      }
    }
    Expression back = Expression.sequence(List.of(any, any.reverse()));
    for (Expression large : List.of(deep, back.repeat(600, 600), back.repeat(Long.MAX_VALUE, -1))) {
      assertFails(Reason.FAILED, "too large", () -> sidecar.count(call, unbounded(large), ONE));
    }
    Expression labelled = Expression.test("", new Labels(List.of("Person"), false));
    assertFails(Reason.NOT_COVERED, "classes", () -> sidecar.count(call, unbounded(labelled), ONE));
  }

  private static Walk unbounded(Expression expression) {
    return new Walk(expression, Walk.UNBOUNDED, List.of());
  }
}
