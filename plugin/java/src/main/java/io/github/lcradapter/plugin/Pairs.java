package io.github.lcradapter.plugin;

/** A list of pairs of nodes. */
public final class Pairs {
  private final long[] sources;
  private final long[] targets;

  /** Keeps the arrays, which must have the same length, without copying them. */
  public Pairs(long[] sources, long[] targets) {
    requireSameLength(sources, targets);
    this.sources = sources;
    this.targets = targets;
  }

  static void requireSameLength(long[] sources, long[] targets) {
    if (sources.length != targets.length) {
      throw new IllegalArgumentException(
          sources.length + " sources do not pair with " + targets.length + " targets");
    }
  }

  public int size() {
    return sources.length;
  }

  public long source(int i) {
    return sources[i];
  }

  public long target(int i) {
    return targets[i];
  }
}
