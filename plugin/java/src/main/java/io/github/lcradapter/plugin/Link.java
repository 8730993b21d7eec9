package io.github.lcradapter.plugin;

import java.util.OptionalLong;

/** A way to a sidecar that mends itself. */
interface Link {
  /** Never waits. */
  Connection connection() throws SidecarException;

  OptionalLong pid();

  void close();
}
