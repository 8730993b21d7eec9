package io.github.lcradapter.neo4j;

import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.UserFunction;

/** The Cypher functions. */
public final class Functions {
  @Context public CallContext context;

  @NotThreadSafe
  @UserFunction("lcr.reachable")
  @Description(
      "Whether a path over only these relationship types leads from source to target. "
          + Procedures.CONFIG)
  public Boolean reachable(
      @Name("source") Node source,
      @Name("target") Node target,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    PathPattern pattern = context.database.caches.parse(types, config);
    if (source == null || target == null) {
      return null;
    }
    long from = Arguments.nodeId("source", source);
    long to = Arguments.nodeId("target", target);
    return context.answer(pattern, evaluator -> evaluator.reachable(from, to));
  }

  @NotThreadSafe
  @UserFunction("lcr.count")
  @Description(
      "How many nodes any of the sources reaches over only these relationship types. "
          + Procedures.CONFIG)
  public Long count(
      @Name("sources") Object sources,
      @Name("types") List<String> types,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    PathPattern pattern = context.database.caches.parse(types, config);
    long[] ids = Arguments.nodeIds("sources", sources);
    return sources == null ? null : context.answer(pattern, evaluator -> evaluator.count(ids));
  }
}
