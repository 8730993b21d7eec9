package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Edge;
import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import io.github.lcradapter.plugin.Walk;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Answers by asking the sidecar, or from cached sets that it sent earlier. */
final class SidecarEvaluator implements Evaluator {
  private static final int PATH_ATTEMPTS = 3;

  private final CallContext context;
  private final SetCache cache;

  /** Stays false if {@link UniquenessFilter} answers without this evaluator. */
  boolean used;

  SidecarEvaluator(CallContext context, SetCache cache) {
    this.context = context;
    this.cache = cache;
  }

  private <T> T ask(SidecarLink.Question<T> question) throws CannotAnswerException {
    used = true;
    return context.database.link.ask(cache, context::checkOpen, question);
  }

  @Override
  public boolean reachable(long source, long target) throws CannotAnswerException {
    Boolean cached = cache.lookUp(source, target);
    if (cached != null) {
      used = true;
      return cached;
    }
    long start = System.nanoTime();
    boolean connected = pairs(new long[] {source}, new long[] {target})[0];
    fetchSetsIfCheaper(source, target, connected, System.nanoTime() - start);
    return connected;
  }

  private void fetchSetsIfCheaper(long source, long target, boolean connected, long nanos)
      throws CannotAnswerException {
    if (cache.shouldFetchClosure(SetCache.sourceKey(source), nanos)) {
      fetchClosure(SetCache.sourceKey(source), cache.walk, source);
    } else if (cache.shouldFetchClosure(SetCache.targetKey(target), nanos)) {
      fetchClosure(SetCache.targetKey(target), cache.walk.reverse(), target);
    } else if (cache.shouldTryHub(nanos, connected && source != target)) {
      tryHub(source, target);
    }
  }

  private void fetchClosure(long key, Walk walk, long node) throws CannotAnswerException {
    NodeSet nodes = fetch(walk, node);
    if (context.database.caches.reserve(nodes.bytes())) {
      cache.put(new SetCache.Closure(key, nodes));
    }
  }

  /**
   * Tries the middle node of a shortest path as the hub. It is likely to be in the largest strongly
   * connected component.
   */
  private void tryHub(long source, long target) throws CannotAnswerException {
    Walk walk = cache.walk.withEmptyPath();
    List<Edge> path =
        ask((sidecar, call) -> sidecar.witness(call, walk, source, target)).orElse(List.of());
    if (path.isEmpty()) {
      return;
    }
    long middle = path.get(path.size() / 2).source();
    SetCache.Hub hub = new SetCache.Hub(fetch(walk, middle), fetch(walk.reverse(), middle));
    SetCache.Hub before = cache.hub;
    SetCaches caches = context.database.caches;
    // Sets from two different versions could imply a path that never existed.
    if (caches.isCurrent(cache)
        && (before == null || hub.size() > before.size())
        && caches.reserve(hub.descendants().bytes() + hub.ancestors().bytes())) {
      cache.hub = hub;
    }
  }

  private NodeSet fetch(Walk walk, long node) throws CannotAnswerException {
    long start = System.nanoTime();
    NodeSet nodes = ask((sidecar, call) -> sidecar.reach(call, walk, new long[] {node}));
    cache.lastFetchNanos = System.nanoTime() - start;
    return nodes;
  }

  @Override
  public boolean[] pairs(long[] sources, long[] targets) throws CannotAnswerException {
    return ask((sidecar, call) -> sidecar.pairs(call, cache.walk, sources, targets));
  }

  @Override
  public NodeSet reach(long[] sources) throws CannotAnswerException {
    return ask((sidecar, call) -> sidecar.reach(call, cache.walk, sources));
  }

  @Override
  public long count(long[] sources) throws CannotAnswerException {
    return ask((sidecar, call) -> sidecar.count(call, cache.walk, sources));
  }

  @Override
  public Pairs between(long[] sources, long[] targets) throws CannotAnswerException {
    return ask((sidecar, call) -> sidecar.between(call, cache.walk, sources, targets));
  }

  /** Finds a relationship for each edge of the sidecar's path. Retries if one was just deleted. */
  @Override
  public Optional<IdPath> path(long source, long target) throws CannotAnswerException {
    SidecarEvaluator newest = this;
    for (int attempt = 0; attempt < PATH_ATTEMPTS; attempt++) {
      Optional<List<Edge>> edges =
          newest.ask((sidecar, call) -> sidecar.witness(call, cache.walk, source, target));
      if (edges.isEmpty()) {
        return Optional.empty();
      }
      List<IdPath.Hop> hops = new ArrayList<>();
      try (Cursors cursors = new Cursors(context)) {
        edges.get().forEach(edge -> cursors.find(edge).ifPresent(hops::add));
      }
      if (hops.size() == edges.get().size()) {
        return Optional.of(new IdPath(source, hops));
      }
      newest = new SidecarEvaluator(context, context.database.caches.current(cache.walk));
    }
    throw new CannotAnswerException(
        "commits keep deleting the relationships of the sidecar's path");
  }
}
