package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Labels;
import io.github.lcradapter.plugin.Walk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** A call's {@code types} and {@code config} arguments, validated and converted to a walk. */
final class PathPattern {
  /** The config keys, as the procedures' descriptions list them. An annotation needs a constant. */
  static final String KEYS_TEXT =
      "direction, minHops (0 or 1), maxHops, inverseTypes, excludeTypes and avoid";

  private static final List<String> KEYS =
      List.of(KEYS_TEXT.replaceAll(" \\(.*?\\)", "").split(", | and "));
  private static final String ALL = "*";

  final Walk walk;

  /** Whether going there and back over one relationship could be mistaken for a cycle. */
  final boolean canReuseRelationship;

  /** The cache that the last call used. {@link SetCaches} keeps it here to save a map lookup. */
  volatile SetCache cache;

  private PathPattern(Walk walk) {
    this.walk = walk;
    Labels forward = walk.forward();
    Labels backward = walk.backward();
    canReuseRelationship =
        walk.nonEmpty()
            && (forward.except() && backward.except()
                || sharesAName(forward, backward)
                || sharesAName(backward, forward));
  }

  private static boolean sharesAName(Labels listed, Labels other) {
    return !listed.except()
        && listed.names().stream().anyMatch(name -> other.names().contains(name) != other.except());
  }

  static PathPattern parse(List<?> types, Map<String, Object> givenConfig) {
    Map<String, Object> config = givenConfig == null ? Map.of() : givenConfig;
    config.keySet().forEach(PathPattern::checkKey);
    if (types == null) {
      throw new IllegalArgumentException(
          "types is null: give a list of relationship types, or ['*'] for all");
    }
    List<String> forward = names("types", types);
    List<String> backward = names("inverseTypes", config.get("inverseTypes"));
    List<String> excluded = names("excludeTypes", config.get("excludeTypes"));
    String direction = direction(config.get("direction"));
    if (direction.equals("BOTH")) {
      forward.addAll(backward);
      backward = forward;
    }
    long minHops = hops("minHops", config.get("minHops"), 0);
    if (minHops > 1) {
      throw new IllegalArgumentException(
          "minHops is " + minHops + ", but must be 0 or 1: match the first hops in Cypher");
    }
    Walk walk =
        new Walk(
            labels(forward, excluded),
            labels(backward, excluded),
            minHops == 1,
            hops("maxHops", config.get("maxHops"), Walk.UNBOUNDED),
            Arrays.stream(Arguments.nodeIds("avoid", config.get("avoid"))).boxed().toList());
    return new PathPattern(direction.equals("INCOMING") ? walk.reverse() : walk);
  }

  private static void checkKey(String key) {
    if (!KEYS.contains(key)) {
      String nearest = Collections.min(KEYS, Comparator.comparing(known -> distance(key, known)));
      throw new IllegalArgumentException(
          "unknown config key '%s': did you mean '%s'? The keys are %s"
              .formatted(key, nearest, String.join(", ", KEYS)));
    }
  }

  private static int distance(String one, String two) {
    return LevenshteinDistance.getDefaultInstance()
        .apply(one.toLowerCase(Locale.ROOT), two.toLowerCase(Locale.ROOT));
  }

  private static List<String> names(String what, Object value) {
    List<String> names = new ArrayList<>();
    for (Object name : Arguments.asList(value)) {
      if (!(name instanceof String text)) {
        throw new IllegalArgumentException(
            what + " must list relationship types as strings, but has " + name);
      }
      names.add(text);
    }
    return names;
  }

  private static Labels labels(List<String> names, List<String> excluded) {
    if (excluded.contains(ALL)) {
      return new Labels(List.of(), false);
    }
    boolean all = names.contains(ALL);
    TreeSet<String> listed = new TreeSet<>(all ? excluded : names);
    if (!all) {
      excluded.forEach(listed::remove);
    }
    return new Labels(List.copyOf(listed), all);
  }

  private static String direction(Object value) {
    String direction = value == null ? "OUTGOING" : value.toString().toUpperCase(Locale.ROOT);
    if (!List.of("OUTGOING", "INCOMING", "BOTH").contains(direction)) {
      throw new IllegalArgumentException(
          "direction is '" + value + "', but must be 'OUTGOING', 'INCOMING' or 'BOTH'");
    }
    return direction;
  }

  private static long hops(String key, Object value, long defaultValue) {
    if (value == null) {
      return defaultValue;
    }
    // Some drivers send every number as a float.
    if (!(value instanceof Number number)
        || number.doubleValue() < 0
        || number.doubleValue() != Math.rint(number.doubleValue())) {
      throw new IllegalArgumentException(
          key + " is " + value + ", but must be a whole number that is not negative");
    }
    return number.longValue();
  }
}
