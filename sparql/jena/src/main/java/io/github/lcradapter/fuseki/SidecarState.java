package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.Version;

/** The sidecar's version, and the range of snapshots that have exactly that version's edges. */
record SidecarState(Numbering numbering, Version version, Snapshot first, Snapshot last) {
  boolean covers(Snapshot snapshot) {
    return first.isNoLaterThan(snapshot) && snapshot.isNoLaterThan(last);
  }
}
