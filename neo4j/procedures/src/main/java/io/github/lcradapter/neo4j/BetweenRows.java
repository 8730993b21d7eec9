package io.github.lcradapter.neo4j;

import io.github.lcradapter.plugin.Pairs;
import java.util.Arrays;
import java.util.Spliterators.AbstractSpliterator;
import java.util.function.Consumer;
import org.neo4j.graphdb.Node;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** The rows of lcr.between. They are fetched in blocks, since they may not all fit in memory. */
final class BetweenRows extends AbstractSpliterator<Procedures.BetweenRow> {
  private static final int MAX_BLOCK_PAIRS = 1 << 22;

  private final CallContext context;
  private final PathPattern pattern;
  private final long[] sources;
  private final long[] targets;
  private int nodesDone;
  private Pairs block = new Pairs(new long[0], new long[0]);
  private int next;

  BetweenRows(CallContext context, PathPattern pattern, long[] sources, long[] targets) {
    super(Long.MAX_VALUE, 0);
    this.context = context;
    this.pattern = pattern;
    this.sources = sources;
    this.targets = targets;
  }

  @Override
  public boolean tryAdvance(Consumer<? super Procedures.BetweenRow> action) {
    // The work grows with the shorter list, so splitting that one adds the least work.
    long[] shorter = targets.length < sources.length ? targets : sources;
    while (next == block.size() && nodesDone < shorter.length) {
      int size = Math.max(1, MAX_BLOCK_PAIRS / Math.max(sources.length, targets.length));
      long[] part =
          Arrays.copyOfRange(shorter, nodesDone, Math.min(shorter.length, nodesDone + size));
      long[] from = shorter == sources ? part : sources;
      long[] to = shorter == sources ? targets : part;
      block = context.answer(pattern, evaluator -> evaluator.between(from, to));
      nodesDone += part.length;
      next = 0;
    }
    if (next == block.size()) {
      return false;
    }
    InternalTransaction transaction = context.transaction.internalTransaction();
    Node source = transaction.newNodeEntity(block.source(next));
    Node target = transaction.newNodeEntity(block.target(next));
    next++;
    action.accept(new Procedures.BetweenRow(source, target));
    return true;
  }
}
