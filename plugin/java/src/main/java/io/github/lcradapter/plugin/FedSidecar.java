package io.github.lcradapter.plugin;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.Question;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/**
 * A launched sidecar that gets its graph from this process, through a {@link Feed}. It answers from
 * exactly the version in the {@link Call}, as snapshot isolation requires, or fails with {@code
 * BEHIND}. It is thread-safe and must be closed.
 */
public final class FedSidecar implements AutoCloseable {
  private final Link link;

  private FedSidecar(Link link) {
    this.link = link;
  }

  /** Like {@link Sidecar#launch}, with {@code --from-host}. Each new child needs a new feed. */
  public static FedSidecar launch(Launch launch, SidecarLog log) {
    List<String> flags = new ArrayList<>(List.of("--from-host"));
    flags.addAll(launch.flags());
    Launch fed = new Launch(launch.binary(), flags, launch.environment());
    return new FedSidecar(new Supervisor(fed, log, Sidecar.HANDSHAKE_TIMEOUT));
  }

  /** Begins a new epoch of a source. Close the previous feed first. */
  public Feed feed(String source) throws SidecarException {
    return new Feed(link.connection(), source);
  }

  /** Says whether the source reaches the target. */
  public boolean reaches(Call call, Walk walk, long source, long target) throws SidecarException {
    return Answers.booleans(ask(Question.QUESTION_PAIRS, call, walk, source, target), 1)[0];
  }

  /** Returns the nodes that the source reaches. */
  public NodeSet reach(Call call, Walk walk, long source) throws SidecarException {
    return Answers.set(ask(Question.QUESTION_SET, call, walk, source));
  }

  /** Returns the process id of the running child. */
  public OptionalLong pid() {
    return link.pid();
  }

  /** Fails running calls and the feed, and returns once the child has ended. */
  @Override
  public void close() {
    link.close();
  }

  private List<AskResponse> ask(
      Question question, Call call, Walk walk, long source, long... targets)
      throws SidecarException {
    List<AskResponse> answer =
        link.ask(new Request(question, call, walk, new long[] {source}, targets));
    long position = Answers.last(answer).getPosition();
    if (position != call.atLeast().position()) {
      throw new SidecarException(
          Reason.BEHIND,
          "the sidecar is at position " + position + ", past " + call.atLeast().position());
    }
    return answer;
  }
}
