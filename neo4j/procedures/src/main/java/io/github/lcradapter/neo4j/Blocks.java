package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Pairs;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/**
 * The rows of lcr.between. They are asked for in blocks, since there can be more than fit in
 * memory.
 */
final class Blocks implements Iterator<Procedures.Connected> {
  private static final int MOST_PAIRS = 1 << 22;

  private final Caller caller;
  private final Pattern pattern;
  private final long[] sources;
  private final long[] targets;
  private int done;
  private Pairs block = new Pairs(new long[0], new long[0]);
  private int next;

  Blocks(Caller caller, Pattern pattern, long[] sources, long[] targets) {
    this.caller = caller;
    this.pattern = pattern;
    this.sources = sources;
    this.targets = targets;
  }

  @Override
  public boolean hasNext() {
    // The work grows with the shorter list, so cutting that one adds the least.
    long[] shorter = targets.length < sources.length ? targets : sources;
    while (next == block.size() && done < shorter.length) {
      int size = Math.max(1, MOST_PAIRS / Math.max(sources.length, targets.length));
      long[] part = Arrays.copyOfRange(shorter, done, Math.min(shorter.length, done + size));
      block =
          caller.answer(
              pattern,
              answerer ->
                  shorter == sources
                      ? answerer.between(part, targets)
                      : answerer.between(sources, part));
      done += part.length;
      next = 0;
    }
    return next < block.size();
  }

  @Override
  public Procedures.Connected next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    InternalTransaction transaction = caller.transaction.internalTransaction();
    int pair = next++;
    return new Procedures.Connected(
        transaction.newNodeEntity(block.source(pair)),
        transaction.newNodeEntity(block.target(pair)));
  }
}
