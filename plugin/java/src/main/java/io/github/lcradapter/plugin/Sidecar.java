package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.Question;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * A sidecar that this process launched as a hashicorp/go-plugin child, or attached to. It is
 * thread-safe and must be closed.
 *
 * <p>A question with a {@link Walk} is by number. Nodes are from 0 to 2^63-1, and a negative one is
 * an {@link IllegalArgumentException}. It returns a complete answer or throws.
 *
 * <p>A question with a {@link Query} is by name, and passes each result to a consumer on the
 * calling thread. If the consumer throws, the question is abandoned and the exception reaches the
 * caller unchanged. After any exception, what was delivered is not the whole answer.
 *
 * <p>Lists may be of any length.
 */
public final class Sidecar implements AutoCloseable {
  static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(10);
  private static final long[] NO_NODES = {};

  private final Link link;

  Sidecar(Link link) {
    this.link = link;
  }

  /**
   * Starts a child, and restarts it whenever it exits. Returns at once. While no child is running,
   * calls fail with {@code UNAVAILABLE} and a message that says why.
   */
  public static Sidecar launch(Launch launch, SidecarLog log) {
    return new Sidecar(new Supervisor(launch, log, HANDSHAKE_TIMEOUT));
  }

  /**
   * Connects to a running sidecar, and reconnects whenever the connection is lost. Returns at once,
   * even if the sidecar is not running yet.
   *
   * <p>Calls rotate among the replicas that are ready, and go to another when one dies or is
   * behind. Within an epoch, an answer is never older than an earlier answer.
   *
   * @throws IllegalArgumentException if the address, the token or the CA file cannot be used
   */
  public static Sidecar attach(Remote remote, SidecarLog log) {
    return new Sidecar(new Attachment(remote, log));
  }

  /** Says for each i whether {@code sources[i]} reaches {@code targets[i]}. */
  public boolean[] pairs(Call call, Walk walk, long[] sources, long[] targets)
      throws SidecarException {
    Pairs.requireSameLength(sources, targets);
    return Answers.booleans(
        ask(Question.QUESTION_PAIRS, call, walk, sources, targets), sources.length);
  }

  /** Returns the nodes that any source reaches. */
  public NodeSet reach(Call call, Walk walk, long[] sources) throws SidecarException {
    return Answers.set(ask(Question.QUESTION_SET, call, walk, sources, NO_NODES));
  }

  /** Returns how many nodes any source reaches. */
  public long count(Call call, Walk walk, long[] sources) throws SidecarException {
    return Answers.last(ask(Question.QUESTION_COUNT, call, walk, sources, NO_NODES)).getCount();
  }

  /** Returns each connected pair of a source and a target, once. */
  public Pairs between(Call call, Walk walk, long[] sources, long[] targets)
      throws SidecarException {
    return Answers.pairs(ask(Question.QUESTION_BETWEEN, call, walk, sources, targets));
  }

  /** Returns the edges of a shortest path in walking order, if there is a path. */
  public Optional<List<Edge>> witness(Call call, Walk walk, long source, long target)
      throws SidecarException {
    return Answers.path(
        ask(Question.QUESTION_WITNESS, call, walk, new long[] {source}, new long[] {target}));
  }

  /**
   * Delivers each node that any of the given nodes reaches, once, nearest first.
   *
   * @param backward asks for the nodes that reach any of them instead
   */
  public Summary tree(
      Call call, Query query, List<String> nodes, boolean backward, Consumer<? super Visit> each)
      throws SidecarException {
    return link.stream(call, NamedRequest.tree(query, nodes, backward), each);
  }

  /**
   * Delivers each edge that lies on a path from a source to a target, once, in no fixed order. One
   * of the lists may be null, which allows any node. An empty list allows none.
   *
   * @param shortest keeps only the shortest paths between each source and each target
   */
  public Summary subgraph(
      Call call,
      Query query,
      List<String> sources,
      List<String> targets,
      boolean shortest,
      Consumer<? super NamedEdge> each)
      throws SidecarException {
    return link.stream(call, NamedRequest.subgraph(query, sources, targets, shortest), each);
  }

  /**
   * Delivers a shortest path for each connected pair of a source and a target, in no fixed order.
   */
  public Summary paths(
      Call call,
      Query query,
      List<String> sources,
      List<String> targets,
      Consumer<? super ShortestPath> each)
      throws SidecarException {
    return link.stream(call, NamedRequest.paths(query, sources, targets), each);
  }

  /** Returns the status, even while the sidecar loads. A replica that is ready is preferred. */
  public SidecarStatus status(Duration timeout) throws SidecarException {
    return Answers.status(link.connection().status(timeout));
  }

  /** Returns the process id of the launched child, if it is running. */
  public OptionalLong pid() {
    return link.pid();
  }

  /** Fails running calls, and returns once a launched child and all threads have ended. */
  @Override
  public void close() {
    link.close();
  }

  private List<AskResponse> ask(
      Question question, Call call, Walk walk, long[] sources, long[] targets)
      throws SidecarException {
    return link.ask(new Request(question, call, walk, sources, targets));
  }
}
