package io.github.lcradapter.neo4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.lcradapter.plugin.NodeSet;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SetCacheTest {
  private static final int NODES = 12;

  @Test
  void lookupsAgreeWithTheTransitiveClosure() {
    int decided = 0;
    for (int seed = 0; seed < 500; seed++) {
      Random random = new Random(seed);
      boolean[][] reaches = closure(random);
      SetCache cache = new SetCache(PathPattern.parse(List.of("T"), null).walk, 0, null);
      int hub = random.nextInt(NODES);
      cache.hub =
          new SetCache.Hub(
              set(to -> to == hub || reaches[hub][to]),
              set(from -> from == hub || reaches[from][hub]));
      for (int i = 0; i < seed % 4; i++) {
        int end = random.nextInt(NODES);
        boolean isTarget = random.nextBoolean();
        cache.put(
            new SetCache.Closure(
                isTarget ? SetCache.targetKey(end) : SetCache.sourceKey(end),
                set(other -> isTarget ? reaches[other][end] : reaches[end][other])));
      }
      for (int pair = 0; pair < NODES * NODES; pair++) {
        Boolean answer = cache.lookUp(pair / NODES, pair % NODES);
        if (answer != null) {
          assertEquals(
              reaches[pair / NODES][pair % NODES], answer, "seed " + seed + ", pair " + pair);
          decided++;
        }
      }
    }
    assertTrue(decided > 10_000, decided + " pairs were decided");
  }

  @Test
  void onlyTheSetOfARecurringNodeIsFetched() {
    SetCache cache = new SetCache(PathPattern.parse(List.of("T"), null).walk, 0, null);
    cache.lastFetchNanos = 2_000_000;
    int rows = 0;
    while (rows < 5000 && !cache.shouldFetchClosure(SetCache.sourceKey(7), 1000)) {
      assertFalse(cache.shouldFetchClosure(SetCache.targetKey(rows++), 1000));
    }
    assertTrue(rows >= 1000 && rows < 1100, "fetched after " + rows + " rows");
  }

  /** Returns the transitive closure of a random graph, without the empty paths. */
  private static boolean[][] closure(Random random) {
    boolean[][] reaches = new boolean[NODES][NODES];
    for (int edges = random.nextInt(2 * NODES); edges > 0; edges--) {
      reaches[random.nextInt(NODES)][random.nextInt(NODES)] = true;
    }
    for (int via = 0; via < NODES; via++) {
      for (int pair = 0; pair < NODES * NODES; pair++) {
        reaches[pair / NODES][pair % NODES] |=
            reaches[pair / NODES][via] && reaches[via][pair % NODES];
      }
    }
    return reaches;
  }

  private static NodeSet set(IntPredicate member) {
    NodeSet set = new NodeSet();
    IntStream.range(0, NODES).filter(member).forEach(set::add);
    return set;
  }
}
