package io.github.lcradapter.plugin;

import com.google.protobuf.MessageLite;
import io.github.lcradapter.v1.Nodes;
import io.github.lcradapter.v1.PathsRequest;
import io.github.lcradapter.v1.PathsResponse;
import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.github.lcradapter.v1.Set;
import io.github.lcradapter.v1.SubgraphRequest;
import io.github.lcradapter.v1.SubgraphResponse;
import io.github.lcradapter.v1.TreeRequest;
import io.github.lcradapter.v1.TreeResponse;
import io.grpc.MethodDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** A question by name, with messages Q and R, whose results are of type T. */
record NamedRequest<Q, R extends MessageLite, T>(
    MethodDescriptor<Q, R> method,
    Query query,
    List<String> sources,
    List<String> targets,
    Part<Q> part,
    Supplier<ResultDecoder<R, T>> decoder) {
  private static final List<String> NONE = List.of();

  /** Builds one message of the question, with a part of each list. */
  interface Part<Q> {
    Q build(io.github.lcradapter.v1.Query query, List<String> sources, List<String> targets);
  }

  NamedRequest {
    sources = List.copyOf(sources);
    targets = List.copyOf(targets);
    for (List<String> texts : List.of(List.of(query.path()), query.avoid(), sources, targets)) {
      texts.forEach(NamedRequest::requireUnicode);
    }
  }

  static NamedRequest<TreeRequest, TreeResponse, Visit> tree(
      Query query, List<String> nodes, boolean backward) {
    Part<TreeRequest> part =
        (asked, some, none) ->
            TreeRequest.newBuilder()
                .setQuery(asked)
                .setSet(Set.newBuilder().addAllNodes(some).setBackward(backward))
                .setLimit(query.limit())
                .build();
    var method = ReachabilityServiceGrpc.getTreeMethod();
    return new NamedRequest<>(method, query, nodes, NONE, part, ResultDecoder.Tree::new);
  }

  static NamedRequest<SubgraphRequest, SubgraphResponse, NamedEdge> subgraph(
      Query query, List<String> sources, List<String> targets, boolean shortest) {
    if (sources == null && targets == null) {
      throw new IllegalArgumentException("a subgraph needs sources, targets or both");
    }
    Part<SubgraphRequest> part =
        (asked, from, to) -> {
          var message = SubgraphRequest.newBuilder().setQuery(asked);
          if (sources != null) {
            message.setSources(Nodes.newBuilder().addAllNames(from));
          }
          if (targets != null) {
            message.setTargets(Nodes.newBuilder().addAllNames(to));
          }
          return message.setShortest(shortest).setLimit(query.limit()).build();
        };
    return new NamedRequest<>(
        ReachabilityServiceGrpc.getSubgraphMethod(),
        query,
        sources == null ? NONE : sources,
        targets == null ? NONE : targets,
        part,
        ResultDecoder.Subgraph::new);
  }

  static NamedRequest<PathsRequest, PathsResponse, ShortestPath> paths(
      Query query, List<String> sources, List<String> targets) {
    Part<PathsRequest> part =
        (asked, from, to) ->
            PathsRequest.newBuilder()
                .setQuery(asked)
                .addAllSources(from)
                .addAllTargets(to)
                .setLimit(query.limit())
                .build();
    var method = ReachabilityServiceGrpc.getPathsMethod();
    return new NamedRequest<>(method, query, sources, targets, part, ResultDecoder.Paths::new);
  }

  /** Returns the messages of the question. They share the lists' strings. */
  List<Q> parts(Call call) {
    var first = io.github.lcradapter.v1.Query.newBuilder().setPath(query.path());
    first.setAtLeast(call.atLeast().token()).setPatience(Request.encode(call.patience()));
    if (query.maxHops() >= 0) {
      first.setMaxHops(query.maxHops());
    }
    List<Q> parts = new ArrayList<>(List.of(part.build(first.build(), NONE, NONE)));
    var empty = io.github.lcradapter.v1.Query.getDefaultInstance();
    for (var avoid = new NameChunks(query.avoid()); avoid.hasNext(); ) {
      parts.add(part.build(empty.toBuilder().addAllAvoid(avoid.next()).build(), NONE, NONE));
    }
    new NameChunks(sources).forEachRemaining(chunk -> parts.add(part.build(empty, chunk, NONE)));
    new NameChunks(targets).forEachRemaining(chunk -> parts.add(part.build(empty, NONE, chunk)));
    return parts;
  }

  /** Protobuf would send half of a surrogate pair as a question mark, which is another name. */
  private static void requireUnicode(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))
          && !Character.isSupplementaryCodePoint(text.codePointAt(i++))) {
        throw new IllegalArgumentException(
            "half of a surrogate pair follows \""
                + text.substring(Math.max(0, i - 200), i - 1)
                + '"');
      }
    }
  }
}
