package io.github.lcradapter.plugin;

import com.google.protobuf.MessageLite;
import io.github.lcradapter.plugin.SidecarException.Reason;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One attempt at a question by name. Among replicas it holds back the first results, since another
 * replica may list them in another order, and so can be asked only while the caller has had none.
 */
final class ResultStream<Q, R extends MessageLite, T> extends QuestionStream<Q, R> {
  /** How much is held back, in bytes of messages. */
  static final int HELD_BYTES = 8 << 20;

  /** How many messages may wait here. A slow caller thus slows the sidecar, and fills no heap. */
  private static final int WINDOW = 4;

  private final NamedRequest<Q, R, T> request;
  private final ResultDecoder<R, T> decoder;
  private final Consumer<? super T> each;
  private final List<T> held = new ArrayList<>();
  private long freeBytes;
  private long delivered;
  private io.github.lcradapter.v1.Summary summary;

  ResultStream(Connection connection, NamedRequest<Q, R, T> request, Consumer<? super T> each) {
    super(connection, request.method(), WINDOW);
    this.request = request;
    this.each = each;
    decoder = request.decoder().get();
    freeBytes = connection.replicas() > 1 ? HELD_BYTES : 0;
  }

  boolean hasDelivered() {
    return delivered > 0;
  }

  /** Returns once the answer is whole. What is still held back then waits for {@link #deliver}. */
  Summary ask(Call call) throws SidecarException {
    try {
      exchange(call, request.parts(call).iterator());
    } finally {
      discard();
    }
    return Answers.summary(summary);
  }

  void deliver() {
    delivered += held.size();
    held.forEach(each);
    held.clear();
  }

  @Override
  void onQuestionSent() {
    closeSend();
  }

  @Override
  boolean take(R part, boolean questionIsSent) throws SidecarException {
    if (!questionIsSent) {
      throw answeredEarly();
    }
    requestMessage();
    summary = decoder.decode(part, held);
    freeBytes -= part.getSerializedSize();
    if (freeBytes < 0) {
      deliver();
    }
    return false;
  }

  @Override
  void end(Status status) throws SidecarException {
    if (status.getCode() == Status.Code.UNIMPLEMENTED) {
      throw new SidecarException(Reason.NOT_COVERED, connection.explain(status).getMessage());
    }
    if (!status.isOk()) {
      throw connection.explain(status);
    }
    if (summary == null || summary.getCount() != delivered + held.size()) {
      throw Answers.malformed("it is incomplete");
    }
  }
}
