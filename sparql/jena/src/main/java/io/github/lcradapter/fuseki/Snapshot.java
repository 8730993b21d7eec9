package io.github.lcradapter.fuseki;

/**
 * A committed state of a dataset.
 *
 * @param store is compared by identity. Compacting a TDB2 database creates a new store.
 * @param commits how many write transactions the store had committed
 */
record Snapshot(Object store, long commits) {
  Snapshot next() {
    return new Snapshot(store, commits + 1);
  }

  boolean isNoLaterThan(Snapshot other) {
    return store == other.store && commits <= other.commits;
  }
}
