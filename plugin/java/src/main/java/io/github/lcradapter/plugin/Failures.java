package io.github.lcradapter.plugin;

import io.github.lcradapter.plugin.SidecarException.Reason;
import io.github.lcradapter.v1.Failure;
import io.grpc.Status;
import java.io.IOException;
import java.util.Objects;
import javax.net.ssl.SSLException;

/** Converts gRPC's status codes to {@link SidecarException}s. */
final class Failures {
  private Failures() {}

  /** Converts the failure of one question, after which its stream is still open. */
  static SidecarException of(Failure failure) {
    return new SidecarException(
        reason(Status.fromCodeValue(failure.getCode()).getCode()), failure.getMessage());
  }

  /** Converts the status with which a call or stream ended. */
  static SidecarException of(Status status, String address) {
    Reason reason = reason(status.getCode());
    String why = Objects.requireNonNullElse(status.getDescription(), "it ended the stream");
    boolean tls = false;
    for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
      tls |= cause instanceof SSLException;
      if (cause instanceof IOException) {
        reason = tls ? Reason.REFUSED : Reason.UNAVAILABLE;
      }
      why = Objects.requireNonNullElse(cause.getMessage(), why);
    }
    if (tls) {
      why = "TLS failed: " + why;
    } else if (status.getCode() == Status.Code.UNIMPLEMENTED) {
      why = "it is another program, or too old: " + why;
    }
    // gRPC appends a dump of Netty's pipeline to some descriptions.
    return new SidecarException(
        reason, "the sidecar at " + address + ": " + why.lines().findFirst().orElse(""));
  }

  /** A result that breaks off is never BEHIND or FOREIGN, which invite a caller to ask again. */
  static SidecarException brokeOff(SidecarException cause) {
    Reason reason = cause.reason();
    return new SidecarException(
        reason == Reason.BEHIND || reason == Reason.FOREIGN ? Reason.FAILED : reason,
        "the result broke off after a part was delivered: " + cause.getMessage());
  }

  static SidecarException closed() {
    return new SidecarException(Reason.UNAVAILABLE, "the sidecar's client is closed");
  }

  static SidecarException interrupted() {
    return new SidecarException(Reason.FAILED, "interrupted while waiting for the sidecar");
  }

  private static Reason reason(Status.Code code) {
    return switch (code) {
      case UNAVAILABLE, CANCELLED, OK -> Reason.UNAVAILABLE;
      case ABORTED -> Reason.BEHIND;
      case FAILED_PRECONDITION -> Reason.FOREIGN;
      case OUT_OF_RANGE -> Reason.NOT_COVERED;
      case DEADLINE_EXCEEDED -> Reason.TIMEOUT;
      case UNAUTHENTICATED, PERMISSION_DENIED -> Reason.REFUSED;
      default -> Reason.FAILED;
    };
  }
}
