package io.github.lcradapter.plugin;

/** The sidecar gave no answer. */
public final class SidecarException extends Exception {
  private static final long serialVersionUID = 1L;

  /** Why there is no answer. */
  public enum Reason {
    /** The sidecar is starting, loading, stopping or gone. */
    UNAVAILABLE,
    /** It has not reached the version asked for, or has another epoch. */
    BEHIND,
    /** It follows another source, or none. */
    FOREIGN,
    /** It did not load a label or class that may be needed, or it is too old for the question. */
    NOT_COVERED,
    /** It did not answer in time. */
    TIMEOUT,
    /** The token or the TLS handshake was refused. */
    REFUSED,
    /** Anything else, such as a malformed answer or an interrupted thread. */
    FAILED
  }

  private final Reason reason;

  public SidecarException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }
}
