package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Edge;
import io.github.lcradapter.plugin.NodeSet;
import io.github.lcradapter.plugin.Pairs;
import io.github.lcradapter.plugin.Walk;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Answers through the sidecar, and from the sets that it has sent before. */
final class Indexed implements Answerer {
  private static final int PATH_ATTEMPTS = 3;

  private final Caller caller;
  private final Memo memo;

  /** False if {@link Trails} has kept the question to itself. */
  boolean asked;

  Indexed(Caller caller, Memo memo) {
    this.caller = caller;
    this.memo = memo;
  }

  private <T> T ask(SidecarLink.Question<T> question) throws Unanswered {
    asked = true;
    return caller.database.link.ask(memo, caller::check, question);
  }

  @Override
  public boolean reachable(long source, long target) throws Unanswered {
    Boolean known = memo.settle(source, target);
    if (known != null) {
      asked = true;
      return known;
    }
    long start = System.nanoTime();
    boolean connected = pairs(new long[] {source}, new long[] {target})[0];
    learn(source, target, connected, System.nanoTime() - start);
    return connected;
  }

  private void learn(long source, long target, boolean connected, long nanos) throws Unanswered {
    if (memo.earnsClosure(Memo.end(source, false), nanos)) {
      keep(Memo.end(source, false), fetch(memo.walk, source));
    } else if (memo.earnsClosure(Memo.end(target, true), nanos)) {
      keep(Memo.end(target, true), fetch(memo.walk.reverse(), target));
    } else if (memo.earnsHub(nanos, connected && source != target)) {
      tryHub(source, target);
    }
  }

  private void keep(long end, NodeSet nodes) {
    if (caller.database.memos.spend(nodes.bytes())) {
      memo.keep(new Memo.Closure(end, nodes));
    }
  }

  /**
   * The middle of a shortest path is likely to lie in the graph's largest strongly connected part.
   */
  private void tryHub(long source, long target) throws Unanswered {
    Walk walk = new Walk(memo.walk.forward(), memo.walk.backward(), false, -1, memo.walk.avoid());
    List<Edge> path =
        ask((sidecar, call) -> sidecar.witness(call, walk, source, target)).orElse(List.of());
    if (path.isEmpty()) {
      return;
    }
    long middle = path.get(path.size() / 2).source();
    Memo.Hub hub = new Memo.Hub(fetch(walk, middle), fetch(walk.reverse(), middle));
    Memo.Hub before = memo.hub;
    Memos memos = caller.database.memos;
    // Sets of two versions could be joined into a path that never existed.
    if (memos.unchanged(memo)
        && (before == null || hub.size() > before.size())
        && memos.spend(hub.below().bytes() + hub.above().bytes())) {
      memo.hub = hub;
    }
  }

  private NodeSet fetch(Walk walk, long node) throws Unanswered {
    long start = System.nanoTime();
    NodeSet nodes = ask((sidecar, call) -> sidecar.reach(call, walk, new long[] {node}));
    memo.fetchNanos = System.nanoTime() - start;
    return nodes;
  }

  @Override
  public boolean[] pairs(long[] sources, long[] targets) throws Unanswered {
    return ask((sidecar, call) -> sidecar.pairs(call, memo.walk, sources, targets));
  }

  @Override
  public NodeSet reach(long[] sources) throws Unanswered {
    return ask((sidecar, call) -> sidecar.reach(call, memo.walk, sources));
  }

  @Override
  public long count(long[] sources) throws Unanswered {
    return ask((sidecar, call) -> sidecar.count(call, memo.walk, sources));
  }

  @Override
  public Pairs between(long[] sources, long[] targets) throws Unanswered {
    return ask((sidecar, call) -> sidecar.between(call, memo.walk, sources, targets));
  }

  /**
   * The sidecar knows edges, so each needs a relationship, which a commit may just have deleted.
   */
  @Override
  public Optional<Route> path(long source, long target) throws Unanswered {
    Indexed newest = this;
    for (int attempt = 0; attempt < PATH_ATTEMPTS; attempt++) {
      Optional<List<Edge>> edges =
          newest.ask((sidecar, call) -> sidecar.witness(call, memo.walk, source, target));
      if (edges.isEmpty()) {
        return Optional.empty();
      }
      List<Route.Hop> hops = new ArrayList<>();
      try (Cursors cursors = new Cursors(caller)) {
        edges.get().forEach(edge -> cursors.find(edge).ifPresent(hops::add));
      }
      if (hops.size() == edges.get().size()) {
        return Optional.of(new Route(source, hops));
      }
      newest = new Indexed(caller, caller.database.memos.current(memo.walk));
    }
    throw new Unanswered("commits keep deleting the relationships of the sidecar's path");
  }
}
