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
      "['*'] means all types. The config keys are direction, minHops (0 or 1), maxHops, inverseTypes, excludeTypes and avoid.";

  /** A row of lcr.pairs. */
  public record Answer(Node source, Node target, Boolean reachable) {}

  /** A row of lcr.between. */
  public record Connected(Node source, Node target) {}

  /** A row of lcr.nodes. */
  public record Reached(Node node) {}

  /** The row of lcr.path. */
  public record Found(Path path) {}

  @Context public Caller caller;

  /** For Neo4j's procedure loader. */
  public Procedures() {}

  @NotThreadSafe
  @Procedure(name = "lcr.pairs", mode = Mode.READ)
  @Description(
      "For each [source, target], in order, whether a path over only these relationship types joins them. "
          + CONFIG)
  public Stream<Answer> pairs(
      @Name("pairs") List<List<Node>> givenPairs,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    Pattern pattern = caller.database.memos.parse(types, config);
    List<?> pairs = Nodes.asList(givenPairs);
    Answer[] rows = new Answer[pairs.size()];
    long[] sources = new long[rows.length];
    long[] targets = new long[rows.length];
    int[] places = new int[rows.length];
    int asked = 0;
    for (int i = 0; i < rows.length; i++) {
      List<?> pair = pairs.get(i) == null ? Arrays.asList(null, null) : Nodes.asList(pairs.get(i));
      if (pair.size() != 2) {
        throw new IllegalArgumentException(
            "pairs[" + i + "] has " + pair.size() + " elements, but must be [source, target]");
      }
      sources[asked] = pair.get(0) == null ? -1 : Nodes.id("pairs", pair.get(0));
      targets[asked] = pair.get(1) == null ? -1 : Nodes.id("pairs", pair.get(1));
      rows[i] = new Answer((Node) pair.get(0), (Node) pair.get(1), null);
      if (sources[asked] >= 0 && targets[asked] >= 0) {
        places[asked++] = i;
      }
    }
    long[] from = Arrays.copyOf(sources, asked);
    long[] to = Arrays.copyOf(targets, asked);
    boolean[] answers = caller.answer(pattern, answerer -> answerer.pairs(from, to));
    for (int i = 0; i < asked; i++) {
      Answer row = rows[places[i]];
      rows[places[i]] = new Answer(row.source, row.target, answers[i]);
    }
    return Arrays.stream(rows);
  }

  @NotThreadSafe
  @Procedure(name = "lcr.between", mode = Mode.READ)
  @Description(
      "Each source and target that a path over only these relationship types joins, once. "
          + CONFIG)
  public Stream<Connected> between(
      @Name("sources") Object sources,
      @Name("targets") Object targets,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    Pattern pattern = caller.database.memos.parse(types, config);
    return stream(
        new Blocks(
            caller,
            pattern,
            Nodes.distinct("sources", sources),
            Nodes.distinct("targets", targets)));
  }

  @NotThreadSafe
  @Procedure(name = "lcr.nodes", mode = Mode.READ)
  @Description(
      "Each node that any of the sources reaches over only these relationship types, once. "
          + CONFIG)
  public Stream<Reached> nodes(
      @Name("sources") Object sources,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    Pattern pattern = caller.database.memos.parse(types, config);
    long[] ids = Nodes.distinct("sources", sources);
    PrimitiveIterator.OfLong reached =
        caller.answer(pattern, answerer -> answerer.reach(ids)).iterator();
    InternalTransaction transaction = caller.transaction.internalTransaction();
    return stream(
        new Iterator<Reached>() {
          @Override
          public boolean hasNext() {
            return reached.hasNext();
          }

          @Override
          public Reached next() {
            return new Reached(transaction.newNodeEntity(reached.nextLong()));
          }
        });
  }

  @NotThreadSafe
  @Procedure(name = "lcr.path", mode = Mode.READ)
  @Description(
      "A shortest path from source to target over only these relationship types, or no row. "
          + CONFIG)
  public Stream<Found> path(
      @Name("source") Node source,
      @Name("target") Node target,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    Pattern pattern = caller.database.memos.parse(types, config);
    if (source == null || target == null) {
      return Stream.empty();
    }
    long from = Nodes.id("source", source);
    long to = Nodes.id("target", target);
    return caller.answer(pattern, answerer -> answerer.path(from, to)).stream()
        .map(route -> new Found(route.toPath(caller.transaction.internalTransaction())));
  }

  private static <T> Stream<T> stream(Iterator<T> rows) {
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, 0), false);
  }
}
