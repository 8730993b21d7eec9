package io.github.lcradapter.fuseki;

import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.query.ReadWrite;
import org.apache.jena.query.TxnType;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.DatasetGraphWrapper;
import org.apache.jena.sparql.core.DynamicDatasets.DynamicDatasetGraph;
import org.apache.jena.sparql.core.GraphView;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.sparql.engine.ExecutionContext;
import org.apache.jena.sparql.graph.GraphReadOnly;
import org.apache.jena.sparql.graph.GraphUnionRead;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.sys.TDBInternal;

/**
 * A TDB2 or in-memory dataset that knows which snapshot each transaction reads, and writes its
 * commits to a journal. Queries unwrap it, so they read the store at its full speed.
 */
class JournaledDataset extends DatasetGraphWrapper {
  /** One thread's transaction. */
  private record OpenTransaction(Snapshot snapshot, WriteSet writes) {}

  final Settings settings;
  final Journal journal = new Journal();
  private final ThreadLocal<OpenTransaction> current = new ThreadLocal<>();

  // Held across a commit and its journal entry, so that entries are in commit order.
  private final Object commitLock = new Object();
  // Counted here because an in-memory store does not expose its version.
  private long commits;

  JournaledDataset(DatasetGraph store, Settings settings) {
    super(store, store.getContext().copy());
    this.settings = settings;
  }

  final boolean isTdb() {
    return TDBInternal.isBackedByTDB(get());
  }

  /**
   * Returns the graphs whose union is the active graph. Returns null if it is anything else, such
   * as a filtered view.
   */
  final Collection<Node> activeGraphs(ExecutionContext context) {
    Graph graph = context.getActiveGraph();
    // FROM and FROM NAMED make a read-only dataset.
    while (graph instanceof GraphReadOnly readOnly) {
      graph = readOnly.getWrapped();
    }
    if (graph instanceof GraphView view) {
      return isSameAs(view.getDataset()) ? List.of(QuadState.graphName(view.getGraphName())) : null;
    }
    if (graph instanceof GraphUnionRead
        && context.getDataset() instanceof DynamicDatasetGraph from
        && from.getWrapped().getDefaultGraph() == graph
        && isSameAs(from.getOriginal())) {
      return from.getOriginalDefaultGraphs();
    }
    return null;
  }

  /** Whether the other dataset is this one, or its store. */
  private boolean isSameAs(DatasetGraph other) {
    return other == this
        || other == get()
        || isTdb() && other == TDBInternal.getDatasetGraphTDB(get());
  }

  /** Returns this thread's snapshot, or null if it has no transaction or has written in it. */
  final Snapshot snapshot() {
    OpenTransaction transaction = current.get();
    return transaction == null || !transaction.writes().isEmpty() ? null : transaction.snapshot();
  }

  /** Journals an empty entry, so that a write that bypassed this wrapper shows up as a gap. */
  final void appendCurrentSnapshot() {
    Snapshot now = Txn.calculateRead(this, this::snapshot);
    synchronized (commitLock) {
      journal.append(new Journal.Entry(now, now, List.of()));
    }
  }

  @Override
  public void begin() {
    begin(TxnType.READ_PROMOTE);
  }

  @Override
  public void begin(ReadWrite mode) {
    begin(TxnType.convert(mode));
  }

  @Override
  public void begin(TxnType type) {
    OpenTransaction transaction =
        new OpenTransaction(isTdb() ? beginInTdb(type) : beginInMemory(type), new WriteSet());
    if (type == TxnType.READ_COMMITTED_PROMOTE) {
      // A write may move it to a later snapshot, and neither store says which.
      transaction.writes().markUnknown();
    }
    current.set(transaction);
  }

  private Snapshot beginInTdb(TxnType type) {
    get().begin(type);
    DatasetGraphTDB store = TDBInternal.getDatasetGraphTDB(get());
    return new Snapshot(store, store.getTxnSystem().getThreadTransaction().getDataVersion());
  }

  private Snapshot beginInMemory(TxnType type) {
    // A writer's begin can block, so it runs outside the lock. Nobody else can commit after it.
    if (type == TxnType.WRITE) {
      get().begin(type);
    }
    synchronized (commitLock) {
      if (type != TxnType.WRITE) {
        get().begin(type);
      }
      return new Snapshot(get(), commits);
    }
  }

  @Override
  public boolean promote(Promote mode) {
    OpenTransaction transaction = current.get();
    if (transaction != null
        && mode == Promote.READ_COMMITTED
        && transactionMode() != ReadWrite.WRITE) {
      transaction.writes().markUnknown();
    }
    return super.promote(mode);
  }

  @Override
  public void commit() {
    OpenTransaction transaction = current.get();
    if (transaction == null || transactionMode() != ReadWrite.WRITE) {
      current.remove();
      super.commit();
      return;
    }
    List<QuadState> changes = transaction.writes().changes(get());
    current.remove();
    synchronized (commitLock) {
      String gap = "a commit failed";
      try {
        commits++;
        super.commit();
        gap =
            transaction.writes().isUnknown()
                ? "a transaction was too large to follow, or was promoted as read-committed"
                : null;
      } finally {
        if (gap == null) {
          journal.append(
              new Journal.Entry(transaction.snapshot(), transaction.snapshot().next(), changes));
        } else {
          journal.stop(gap);
        }
      }
    }
  }

  @Override
  public void abort() {
    current.remove();
    super.abort();
  }

  @Override
  public void end() {
    current.remove();
    super.end();
  }

  @Override
  public Graph getDefaultGraph() {
    return GraphView.createDefaultGraph(this);
  }

  @Override
  public Graph getUnionGraph() {
    return GraphView.createUnionGraph(this);
  }

  @Override
  public Graph getGraph(Node name) {
    return GraphView.createNamedGraph(this, name == null ? Quad.defaultGraphNodeGenerated : name);
  }

  @Override
  public void add(Quad quad) {
    write(writes -> touch(writes, quad.getGraph(), quad.asTriple(), true), () -> super.add(quad));
  }

  @Override
  public void delete(Quad quad) {
    write(
        writes -> touch(writes, quad.getGraph(), quad.asTriple(), false), () -> super.delete(quad));
  }

  @Override
  public void add(Node g, Node s, Node p, Node o) {
    write(writes -> touch(writes, g, Triple.create(s, p, o), true), () -> super.add(g, s, p, o));
  }

  @Override
  public void delete(Node g, Node s, Node p, Node o) {
    write(
        writes -> touch(writes, g, Triple.create(s, p, o), false), () -> super.delete(g, s, p, o));
  }

  @Override
  public void addGraph(Node name, Graph graph) {
    write(
        writes -> graph.find().forEach(triple -> touch(writes, name, triple, true)),
        () -> super.addGraph(name, graph));
  }

  @Override
  public void removeGraph(Node name) {
    // The stores disagree on whether null is the default graph or any.
    write(
        writes -> touchAll(writes, name, Node.ANY, Node.ANY, Node.ANY),
        () -> super.removeGraph(name));
  }

  @Override
  public void deleteAny(Node g, Node s, Node p, Node o) {
    write(writes -> touchAll(writes, g, s, p, o), () -> super.deleteAny(g, s, p, o));
  }

  @Override
  public void clear() {
    write(writes -> touchAll(writes, Node.ANY, Node.ANY, Node.ANY, Node.ANY), super::clear);
  }

  /** Records the quads before the write, since a write that throws may have been partly applied. */
  private void write(Consumer<WriteSet> track, Runnable write) {
    if (!isInTransaction()) {
      Txn.executeWrite(this, () -> write(track, write));
      return;
    }
    OpenTransaction transaction = current.get();
    if (transaction != null) {
      track.accept(transaction.writes());
    }
    write.run();
  }

  private void touch(WriteSet writes, Node graph, Triple triple, boolean adding) {
    if (settings.feeds(triple.getPredicate())) {
      writes.touch(graph, triple.getSubject(), triple.getPredicate(), triple.getObject(), adding);
    }
  }

  private void touchAll(WriteSet writes, Node g, Node s, Node p, Node o) {
    for (Iterator<Quad> quads = get().find(g, s, p, o); !writes.isUnknown() && quads.hasNext(); ) {
      Quad quad = quads.next();
      touch(writes, quad.getGraph(), quad.asTriple(), false);
    }
  }
}
