package io.github.lcradapter.fuseki;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.jena.sparql.algebra.op.OpPath;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.TriplePath;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.main.OpExecutor;
import org.apache.jena.sparql.engine.main.QC;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.tdb2.solver.OpExecutorTDB2;

/** An {@code lcr:Dataset}: a store, its sidecar, and the executor that sends closures there. */
final class SidecarDataset extends JournaledDataset {
  /** The dataset's key in a query's context. */
  static final Symbol SYMBOL = Symbol.create(Settings.NAMESPACE + "dataset");

  /** Who answered a path, and why. The names are the keys of {@code lcr:status}. */
  enum Outcome {
    /** The sidecar. */
    SIDECAR,
    /** Jena, before the sidecar could. */
    QUICK,
    /** Jena, since the sidecar does not support the path, its ends or the graph. */
    UNTAKEN,
    /** Jena, since the sidecar was down or not at the reader's version. */
    BEHIND
  }

  // While this many questions are running, Jena evaluates further paths alone.
  private static final int MAX_QUESTIONS = 64;

  private final ExecutorService questionThreads =
      new ThreadPoolExecutor(
          0, MAX_QUESTIONS, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), SidecarDataset::daemon);
  final Feeder feeder;
  private final List<LongAdder> counts =
      Stream.generate(LongAdder::new).limit(Outcome.values().length).toList();

  SidecarDataset(DatasetGraph store, Settings settings) {
    super(store, settings);
    getContext().set(SYMBOL, this);
    QC.setFactory(getContext(), isTdb() ? TdbExecutor::new : MemoryExecutor::new);
    WholeSequence.install(getContext(), settings);
    feeder = new Feeder(this);
  }

  LongAdder count(Outcome outcome) {
    return counts.get(outcome.ordinal());
  }

  /** Runs a question in the background, or on this thread if the head start is zero. */
  <T> CompletableFuture<T> start(Supplier<T> question) {
    try {
      return CompletableFuture.supplyAsync(
          question, settings.headStart().isZero() ? Runnable::run : questionThreads);
    } catch (RejectedExecutionException busy) {
      return CompletableFuture.completedFuture(null);
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "lcr-question");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() {
    questionThreads.shutdown();
    feeder.close();
    super.close();
  }

  /** Evaluates a path's closures with the sidecar's help, and leaves any other path to Jena. */
  private QueryIterator evaluate(
      OpPath op, QueryIterator input, ExecutionContext context, Supplier<QueryIterator> jena) {
    TriplePath pattern = op.getTriplePath();
    if (pattern.getPath() instanceof WholeSequence whole) {
      return whole.evaluate(this, pattern, input, context);
    }
    QueryIterator rows = PathIterator.of(this, pattern, input, context);
    if (rows == null) {
      count(Outcome.UNTAKEN).increment();
      return jena.get();
    }
    return rows;
  }

  private final class TdbExecutor extends OpExecutorTDB2 {
    TdbExecutor(ExecutionContext context) {
      super(context);
    }

    @Override
    protected QueryIterator execute(OpPath op, QueryIterator input) {
      return evaluate(op, input, execCxt, () -> super.execute(op, input));
    }
  }

  private final class MemoryExecutor extends OpExecutor {
    MemoryExecutor(ExecutionContext context) {
      super(context);
    }

    @Override
    protected QueryIterator execute(OpPath op, QueryIterator input) {
      return evaluate(op, input, execCxt, () -> super.execute(op, input));
    }
  }
}
