package io.github.lcradapter.fuseki;

import java.util.List;
import java.util.Objects;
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
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.engine.QueryIterator;
import org.apache.jena.sparql.engine.main.OpExecutor;
import org.apache.jena.sparql.engine.main.QC;
import org.apache.jena.sparql.util.Symbol;
import org.apache.jena.tdb2.solver.OpExecutorTDB2;

/** An {@code lcr:Dataset}: a store, its child, and the executor that joins them. */
final class SidecarDataset extends JournaledDataset {
  /** Finds the dataset in a query's context. */
  static final Symbol SYMBOL = Symbol.create(Settings.NAMESPACE + "dataset");

  /** Who answered a path, and why. */
  enum Outcome {
    /** The sidecar. */
    SIDECAR,
    /** Jena, before the sidecar could. */
    QUICK,
    /** Jena, since the sidecar cannot take the path, its ends or the graph. */
    UNTAKEN,
    /** Jena, since the sidecar was not there at the reader's version. */
    BEHIND
  }

  // Past this many, Jena works alone.
  private static final int MOST_QUESTIONS = 64;

  private final Settings settings;
  private final ExecutorService askers =
      new ThreadPoolExecutor(
          0, MOST_QUESTIONS, 1, TimeUnit.MINUTES, new SynchronousQueue<>(), SidecarDataset::daemon);
  private final Feeder feeder;
  private final List<LongAdder> counts =
      Stream.generate(LongAdder::new).limit(Outcome.values().length).toList();

  SidecarDataset(DatasetGraph store, Settings settings) {
    super(store, settings);
    this.settings = settings;
    getContext().set(SYMBOL, this);
    QC.setFactory(getContext(), isTdb() ? TdbExecutor::new : MemoryExecutor::new);
    feeder = new Feeder(this, settings);
  }

  Settings settings() {
    return settings;
  }

  Feeder feeder() {
    return feeder;
  }

  LongAdder count(Outcome outcome) {
    return counts.get(outcome.ordinal());
  }

  /** Runs a question beside Jena, or in its place if that has no head start. */
  <T> CompletableFuture<T> start(Supplier<T> question) {
    try {
      return CompletableFuture.supplyAsync(
          question, settings.headStart().isZero() ? Runnable::run : askers);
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
    askers.shutdown();
    feeder.close();
    super.close();
  }

  /** Returns null for a path that is Jena's whatever its ends are. */
  private QueryIterator take(OpPath op, QueryIterator input, ExecutionContext context) {
    Closure closure = Closure.of(op.getTriplePath().getPath(), context.getContext());
    if (closure == null) {
      count(Outcome.UNTAKEN).increment();
      return null;
    }
    return new ClosureIterator(this, op.getTriplePath(), closure, input, context);
  }

  private final class TdbExecutor extends OpExecutorTDB2 {
    TdbExecutor(ExecutionContext context) {
      super(context);
    }

    @Override
    protected QueryIterator execute(OpPath op, QueryIterator input) {
      return Objects.requireNonNullElseGet(
          take(op, input, execCxt), () -> super.execute(op, input));
    }
  }

  private final class MemoryExecutor extends OpExecutor {
    MemoryExecutor(ExecutionContext context) {
      super(context);
    }

    @Override
    protected QueryIterator execute(OpPath op, QueryIterator input) {
      return Objects.requireNonNullElseGet(
          take(op, input, execCxt), () -> super.execute(op, input));
    }
  }
}
