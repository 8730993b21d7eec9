package io.github.lcradapter.neo4j;

/** Says why the sidecar cannot give a correct answer. It is common, so it has no stack trace. */
final class CannotAnswerException extends Exception {
  private static final long serialVersionUID = 1;

  CannotAnswerException(String reason) {
    super(reason, null, false, false);
  }
}
