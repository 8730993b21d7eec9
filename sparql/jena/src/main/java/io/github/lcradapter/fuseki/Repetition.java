package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.Walk;
import org.apache.jena.sparql.path.P_FixedLength;
import org.apache.jena.sparql.path.P_Mod;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_OneOrMoreN;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrMoreN;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;

/** Any of Jena's ways to write that a step is taken from min to max times. */
record Repetition(Path step, long min, long max) {
  /**
   * Returns null for any other path, and for <code>{0,}</code>, which Jena reads as one or more.
   */
  static Repetition of(Path path) {
    if (!(path instanceof P_Path1 outer)) {
      return null;
    }
    Path step = outer.getSubPath();
    if (path instanceof P_ZeroOrMore1 || path instanceof P_ZeroOrMoreN) {
      return new Repetition(step, 0, Walk.UNBOUNDED);
    }
    if (path instanceof P_OneOrMore1 || path instanceof P_OneOrMoreN) {
      return new Repetition(step, 1, Walk.UNBOUNDED);
    }
    if (path instanceof P_ZeroOrOne) {
      return new Repetition(step, 0, 1);
    }
    if (path instanceof P_FixedLength fixed && fixed.getCount() >= 0) {
      return new Repetition(step, fixed.getCount(), fixed.getCount());
    }
    if (path instanceof P_Mod range) {
      long min = Math.max(range.getMin(), 0);
      long max = Math.max(range.getMax(), Walk.UNBOUNDED);
      return (max < 0 ? min > 0 : min <= max) ? new Repetition(step, min, max) : null;
    }
    return null;
  }

  boolean isBounded() {
    return max != Walk.UNBOUNDED;
  }
}
