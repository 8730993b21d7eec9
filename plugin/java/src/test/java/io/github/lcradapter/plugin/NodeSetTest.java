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

class NodeSetTest {
  @Test
  void agreesWithATreeSet() {
    long[] bases = {0, (1L << 31) - 500, (1L << 32) - 500, 5L << 40, Long.MAX_VALUE - 20_000};
    for (int seed = 0; seed < 12; seed++) {
      Random random = new Random(seed);
      NodeSet set = new NodeSet();
      TreeSet<Long> expected = new TreeSet<>();
      for (int step = 0; step < seed * seed * 800; step++) {
        long node = bases[random.nextInt(bases.length)] + random.nextInt(20_001);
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
