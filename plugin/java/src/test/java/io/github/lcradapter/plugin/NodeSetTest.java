package io.github.lcradapter.plugin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.NoSuchElementException;
import java.util.PrimitiveIterator;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

class NodeSetTest {
  @Test
  void agreesWithATreeSet() {
    long[] bases = {0, (1L << 31) - 500, (1L << 32) - 500, 5L << 40, Long.MAX_VALUE - 20_000};
    for (int seed = 0; seed < 12; seed++) {
      Random random = new Random(seed);
      NodeSet set = new NodeSet();
      TreeSet<Long> expected = new TreeSet<>();
      for (int step = 0; step < seed * seed * 800; step++) {
        // Odd seeds keep to low numbers in a growing range, of which the set has a dense copy.
        long node =
            seed % 2 == 1
                ? random.nextInt(100 + 3 * step)
                : bases[random.nextInt(bases.length)] + random.nextInt(20_001);
        assertEquals(expected.contains(node), set.contains(node));
        if (random.nextInt(4) == 0) {
          set.remove(node);
          expected.remove(node);
        } else {
          assertEquals(expected.add(node), set.add(node));
        }
      }
      assertEquals(expected.size(), set.size());
      assertTrue(set.bytes() > expected.size() / 8);
      PrimitiveIterator.OfLong nodes = set.iterator();
      expected.forEach(node -> assertEquals(node, nodes.nextLong()));
      assertThrows(NoSuchElementException.class, nodes::nextLong);
    }
  }

  @Test
  void theDenseCopyAgreesWithEveryKindOfContainer() {
    RoaringBitmap lows = RoaringBitmap.bitmapOfRange(70_001, 200_003);
    new Random(1).ints(500, 0, 65_536).forEach(lows::add);
    new Random(2).ints(20_000, 330_000, 390_000).forEach(lows::add);
    lows.runOptimize();
    NodeSet set = new NodeSet();
    set.addAll(0, lows.clone());
    long sparseBytes = set.bytes();
    set.rebuildDense();
    assertTrue(set.bytes() > sparseBytes);
    for (int node = -100; node < 400_000; node++) {
      assertEquals(lows.contains(node), set.contains(node));
    }
  }

  @Test
  void skipsWhatWasEmptiedAndHoldsNoNegativeNumber() {
    NodeSet set = new NodeSet();
    set.add(Long.MAX_VALUE);
    set.add(1);
    set.remove(1);
    set.remove(-1);
    assertEquals(Long.MAX_VALUE, set.iterator().nextLong());
    assertFalse(set.contains(-1));
    assertThrows(IllegalArgumentException.class, () -> set.add(-1));
  }
}
