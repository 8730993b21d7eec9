package io.github.lcradapter.plugin;

import static io.github.lcradapter.plugin.Fixtures.NONE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class WalkTest {
  private static final Labels ALL = new Labels(List.of(), true);

  private static Walk within(long maxHops) {
    return new Walk(ALL, NONE, true, maxHops, List.of(5L));
  }

  @Test
  void everyNegativeBoundIsNoBound() {
    for (long maxHops : new long[] {Walk.UNBOUNDED, -2, Long.MIN_VALUE}) {
      assertTrue(within(maxHops).allowsHops(Long.MAX_VALUE));
      assertTrue(within(maxHops).isPlainClosure());
    }
  }

  @Test
  void aBoundIsInclusive() {
    for (long maxHops : new long[] {0, 3}) {
      assertTrue(within(maxHops).allowsHops(maxHops));
      assertFalse(within(maxHops).allowsHops(maxHops + 1));
      assertFalse(within(maxHops).isPlainClosure());
    }
  }

  @Test
  void theEmptyPathChangesNoOtherOption() {
    assertEquals(new Walk(ALL, NONE, false, 3, List.of(5L)), within(3).withEmptyPath());
  }
}
