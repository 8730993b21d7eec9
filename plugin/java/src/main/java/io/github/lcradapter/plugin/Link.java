package io.github.lcradapter.plugin;

import io.github.lcradapter.v1.AskResponse;
import java.util.List;
import java.util.OptionalLong;

/** A way to a sidecar that mends itself. */
interface Link {
  /** Never waits. */
  Connection connection() throws SidecarException;

  default List<AskResponse> ask(Request request) throws SidecarException {
    return Failover.ask(this, request);
  }

  OptionalLong pid();

  void close();
}
