package io.github.lcradapter.fuseki;

/**
 * A committed state of a dataset.
 *
 * @param store compares by identity. Compacting a TDB2 database makes a new one.
 * @param commits how many write transactions the store had committed
 */
record Stamp(Object store, long commits) {
  Stamp next() {
    return new Stamp(store, commits + 1);
  }

  boolean isNoLaterThan(Stamp other) {
    return store == other.store && commits <= other.commits;
  }
}
