package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskRequest;
import io.github.lcradapter.v1.AskResponse;
import io.github.lcradapter.v1.ReachabilityServiceGrpc;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;

/** A long-lived Ask stream, which carries one question after another. */
final class AskStream extends QuestionStream<AskRequest, AskResponse> {
  final long openedAt = System.nanoTime();

  /** Whether {@link #ask} failed because the stream ended before the answer did. */
  boolean broken;

  private List<AskResponse> answer;

  AskStream(Connection connection) {
    super(connection, ReachabilityServiceGrpc.getAskMethod(), ALL_MESSAGES);
  }

  /** Whether the stream is open, and has no message that could be mistaken for the next answer. */
  boolean isReusable() {
    return endStatus == null && received.isEmpty();
  }

  /** Returns all parts of the answer. After any exception the stream must be discarded. */
  List<AskResponse> ask(Request request) throws SidecarException {
    answer = new ArrayList<>(1);
    try {
      exchange(request.call(), request.new Encoder());
      return answer;
    } finally {
      answer = null;
    }
  }

  @Override
  boolean take(AskResponse part, boolean questionIsSent) throws SidecarException {
    if (!questionIsSent) {
      throw part.hasFailure() ? Failures.of(part.getFailure()) : answeredEarly();
    }
    answer.add(part);
    return !part.getMore();
  }

  @Override
  void end(Status status) throws SidecarException {
    broken = true;
    throw connection.explain(status);
  }
}
