package io.github.lcradapter.neo4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PathPatternTest {
  @Test
  void theErrorForAnUnknownKeyListsTheBareKeys() {
    var error =
        assertThrows(
            IllegalArgumentException.class,
            () -> PathPattern.parse(List.of("T"), Map.of("minhop", 1)));
    assertEquals(
        "unknown config key 'minhop': did you mean 'minHops'? The keys are "
            + "direction, minHops, maxHops, inverseTypes, excludeTypes, avoid",
        error.getMessage());
  }
}
