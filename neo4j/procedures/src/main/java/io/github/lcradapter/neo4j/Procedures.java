package io.github.lcradapter.neo4j;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/** The Cypher procedures that ask about paths. */
public final class Procedures {
  static final String CONFIG =
      "['*'] means all types. The config keys are " + PathPattern.KEYS_TEXT + ".";

  /** A row of lcr.pairs. */
  public record PairRow(Node source, Node target, Boolean reachable) {}

  /** A row of lcr.between. */
  public record BetweenRow(Node source, Node target) {}

  /** A row of lcr.nodes. */
  public record NodeRow(Node node) {}

  /** The row of lcr.path. */
  public record PathRow(Path path) {}

  @Context public CallContext context;

  @NotThreadSafe
  @Procedure(name = "lcr.pairs", mode = Mode.READ)
  @Description(
      "For each [source, target], in order, whether a path over only these relationship types joins them. "
          + CONFIG)
  public Stream<PairRow> pairs(
      @Name("pairs") List<List<Node>> givenPairs,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    PathPattern pattern = context.database.caches.parse(types, config);
    List<?> pairs = Arguments.asList(givenPairs);
    PairRow[] rows = new PairRow[pairs.size()];
    long[] sources = new long[rows.length];
    long[] targets = new long[rows.length];
    // A pair with a null node is not asked, and its answer stays null.
    int[] rowOfPair = new int[rows.length];
    int count = 0;
    for (int i = 0; i < rows.length; i++) {
      List<?> pair =
          pairs.get(i) == null ? Arrays.asList(null, null) : Arguments.asList(pairs.get(i));
      if (pair.size() != 2) {
        throw new IllegalArgumentException(
            "pairs[" + i + "] has " + pair.size() + " elements, but must be [source, target]");
      }
      sources[count] = pair.get(0) == null ? -1 : Arguments.nodeId("pairs", pair.get(0));
      targets[count] = pair.get(1) == null ? -1 : Arguments.nodeId("pairs", pair.get(1));
      rows[i] = new PairRow((Node) pair.get(0), (Node) pair.get(1), null);
      if (sources[count] >= 0 && targets[count] >= 0) {
        rowOfPair[count++] = i;
      }
    }
    long[] from = Arrays.copyOf(sources, count);
    long[] to = Arrays.copyOf(targets, count);
    boolean[] answers = context.answer(pattern, evaluator -> evaluator.pairs(from, to));
    for (int i = 0; i < count; i++) {
      PairRow row = rows[rowOfPair[i]];
      rows[rowOfPair[i]] = new PairRow(row.source, row.target, answers[i]);
    }
    return Arrays.stream(rows);
  }

  @NotThreadSafe
  @Procedure(name = "lcr.between", mode = Mode.READ)
  @Description(
      "Each source and target that a path over only these relationship types joins, once. "
          + CONFIG)
  public Stream<BetweenRow> between(
      @Name("sources") Object sources,
      @Name("targets") Object targets,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    PathPattern pattern = context.database.caches.parse(types, config);
    long[] from = Arguments.nodeIds("sources", sources);
    long[] to = Arguments.nodeIds("targets", targets);
    return StreamSupport.stream(new BetweenRows(context, pattern, from, to), false);
  }

  @NotThreadSafe
  @Procedure(name = "lcr.nodes", mode = Mode.READ)
  @Description(
      "Each node that any of the sources reaches over only these relationship types, once. "
          + CONFIG)
  public Stream<NodeRow> nodes(
      @Name("sources") Object sources,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    PathPattern pattern = context.database.caches.parse(types, config);
    long[] ids = Arguments.nodeIds("sources", sources);
    PrimitiveIterator.OfLong reached =
        context.answer(pattern, evaluator -> evaluator.reach(ids)).iterator();
    InternalTransaction transaction = context.transaction.internalTransaction();
    Iterator<NodeRow> rows =
        new Iterator<>() {
          @Override
          public boolean hasNext() {
            return reached.hasNext();
          }

          @Override
          public NodeRow next() {
            return new NodeRow(transaction.newNodeEntity(reached.nextLong()));
          }
        };
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, 0), false);
  }

  @NotThreadSafe
  @Procedure(name = "lcr.path", mode = Mode.READ)
  @Description(
      "A shortest path from source to target over only these relationship types, or no row. "
          + CONFIG)
  public Stream<PathRow> path(
      @Name("source") Node source,
      @Name("target") Node target,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    PathPattern pattern = context.database.caches.parse(types, config);
    if (source == null || target == null) {
      return Stream.empty();
    }
    long from = Arguments.nodeId("source", source);
    long to = Arguments.nodeId("target", target);
    return context.answer(pattern, evaluator -> evaluator.path(from, to)).stream()
        .map(found -> new PathRow(found.toPath(context.transaction.internalTransaction())));
  }
}
