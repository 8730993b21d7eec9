package io.github.lcradapter.neo4j;

/** Says why the sidecar cannot promise an answer. It is routine, so it has no stack trace. */
final class Unanswered extends Exception {
  private static final long serialVersionUID = 1;

  Unanswered(String reason) {
    super(reason, null, false, false);
  }
}
