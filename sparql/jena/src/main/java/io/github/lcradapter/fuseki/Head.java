package io.github.lcradapter.fuseki;

import io.github.lcradapter.plugin.Version;

/** The sidecar's version, and the states of the dataset from first to last that have its edges. */
record Head(Numbering numbering, Version version, Stamp first, Stamp last) {
  boolean covers(Stamp stamp) {
    return first.isNoLaterThan(stamp) && stamp.isNoLaterThan(last);
  }
}
