package io.github.lcradapter.fuseki;

import java.util.Set;
import org.apache.jena.graph.Node;
import org.apache.jena.sparql.path.P_Distinct;
import org.apache.jena.sparql.path.P_Inverse;
import org.apache.jena.sparql.path.P_Mod;
import org.apache.jena.sparql.path.P_NegPropSet;
import org.apache.jena.sparql.path.P_OneOrMore1;
import org.apache.jena.sparql.path.P_Path0;
import org.apache.jena.sparql.path.P_Path1;
import org.apache.jena.sparql.path.P_Path2;
import org.apache.jena.sparql.path.P_ZeroOrMore1;
import org.apache.jena.sparql.path.P_ZeroOrOne;
import org.apache.jena.sparql.path.Path;
import org.apache.jena.sparql.pfunction.PropertyFunctionRegistry;
import org.apache.jena.sparql.util.Context;

/**
 * A path for the sidecar, such as {@code (a/b)+} or {@code (a/b*)?}: it has a repetition without a
 * bound, and Jena finds exactly the nodes that it leads to as a regular expression.
 */
final class Closure {
  final Path path;
  // Saves a query from asking again for each of its rows.
  volatile boolean refused;

  private Closure(Path path) {
    this.path = path;
  }

  /** Whether Jena gives each end of this path once, however many walks lead there. */
  static boolean yieldsSet(Path path) {
    return path instanceof P_ZeroOrMore1
        || path instanceof P_OneOrMore1
        || path instanceof P_ZeroOrOne
        || path instanceof P_Distinct;
  }

  /** Returns null for a path that is not one for the sidecar. Its duplicates must not count. */
  static Closure of(Path path, Settings settings, Context context) {
    Check check =
        new Check(settings.predicates(), PropertyFunctionRegistry.chooseRegistry(context));
    return check.isRegular(path, false) && check.unbounded ? new Closure(path) : null;
  }

  private static final class Check {
    // Empty if all predicates are fed.
    private final Set<Node> fed;
    private final PropertyFunctionRegistry functions;
    boolean unbounded;

    Check(Set<Node> fed, PropertyFunctionRegistry functions) {
      this.fed = fed;
      this.functions = functions;
    }

    /**
     * Inside {@code distinct()}, Jena uses another engine. That one ignores the direction of a
     * negated set, misses ends of {@code {n,m}}, and has the server's property functions.
     */
    boolean isRegular(Path path, boolean inDistinct) {
      if (path instanceof P_Path0 link) {
        Node predicate = link.getNode();
        return predicate.isURI()
            && (fed.isEmpty() || fed.contains(predicate))
            && functions.get(predicate.getURI()) == null
            && !(inDistinct && PropertyFunctionRegistry.get().get(predicate.getURI()) != null);
      }
      if (path instanceof P_NegPropSet) {
        return fed.isEmpty() && !inDistinct;
      }
      if (path instanceof P_Path2 pair) {
        return isRegular(pair.getLeft(), inDistinct) && isRegular(pair.getRight(), inDistinct);
      }
      if (path instanceof P_Inverse || path instanceof P_Distinct) {
        return isRegular(((P_Path1) path).getSubPath(), inDistinct || path instanceof P_Distinct);
      }
      Repetition repetition = Repetition.of(path);
      if (repetition == null || inDistinct && path instanceof P_Mod) {
        return false;
      }
      unbounded |= !repetition.isBounded();
      return isRegular(repetition.step(), inDistinct);
    }
  }
}
