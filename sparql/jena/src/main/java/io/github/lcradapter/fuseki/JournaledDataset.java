package io.github.lcradapter.fuseki;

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
import org.apache.jena.sparql.core.GraphView;
import org.apache.jena.sparql.core.Quad;
import org.apache.jena.system.Txn;
import org.apache.jena.tdb2.store.DatasetGraphTDB;
import org.apache.jena.tdb2.sys.TDBInternal;

/**
 * A TDB2 or in-memory dataset that knows which state each transaction reads, and writes its commits
 * to a journal. Queries unwrap it, so they read the store at its full speed.
 */
class JournaledDataset extends DatasetGraphWrapper {
  /** One thread's transaction. */
  private record Open(Stamp stamp, Writes writes) {}

  private final Journal journal = new Journal();
  private final Settings settings;
  private final ThreadLocal<Open> open = new ThreadLocal<>();

  // Held from a commit to its entry, so that entries are in the order of commits.
  private final Object committing = new Object();
  // An in-memory store keeps its own count to itself.
  private long commits;

  JournaledDataset(DatasetGraph store, Settings settings) {
    super(store, store.getContext().copy());
    this.settings = settings;
  }

  final Journal journal() {
    return journal;
  }

  final boolean isTdb() {
    return TDBInternal.isBackedByTDB(get());
  }

  /** Whether the other dataset is this one, or its store. */
  final boolean isSameAs(DatasetGraph other) {
    return other == this
        || other == get()
        || isTdb() && other == TDBInternal.getDatasetGraphTDB(get());
  }

  /** Returns the committed state that this thread reads, or null if it reads none. */
  final Stamp stamp() {
    Open transaction = open.get();
    return transaction == null || !transaction.writes().isEmpty() ? null : transaction.stamp();
  }

  /** Enters the present state in the journal, where a write that passed us by shows as a gap. */
  final void markJournal() {
    Stamp now = Txn.calculateRead(this, this::stamp);
    synchronized (committing) {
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
    Open transaction = new Open(isTdb() ? beginInTdb(type) : beginInMemory(type), new Writes());
    if (type == TxnType.READ_COMMITTED_PROMOTE) {
      // Any write moves it to a later state, and neither store says which.
      transaction.writes().loseTrack();
    }
    open.set(transaction);
  }

  private Stamp beginInTdb(TxnType type) {
    get().begin(type);
    DatasetGraphTDB store = TDBInternal.getDatasetGraphTDB(get());
    return new Stamp(store, store.getTxnSystem().getThreadTransaction().getDataVersion());
  }

  private Stamp beginInMemory(TxnType type) {
    // Only a writer can block, and no commit gets between its begin and its count.
    if (type == TxnType.WRITE) {
      get().begin(type);
    }
    synchronized (committing) {
      if (type != TxnType.WRITE) {
        get().begin(type);
      }
      return new Stamp(get(), commits);
    }
  }

  @Override
  public boolean promote(Promote mode) {
    Open transaction = open.get();
    if (transaction != null
        && mode == Promote.READ_COMMITTED
        && transactionMode() != ReadWrite.WRITE) {
      transaction.writes().loseTrack();
    }
    return super.promote(mode);
  }

  @Override
  public void commit() {
    Open transaction = open.get();
    if (transaction == null || transactionMode() != ReadWrite.WRITE) {
      open.remove();
      super.commit();
      return;
    }
    List<Fact> facts = transaction.writes().facts(get());
    open.remove();
    synchronized (committing) {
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
          journal.append(new Journal.Entry(transaction.stamp(), transaction.stamp().next(), facts));
        } else {
          journal.interrupt(gap);
        }
      }
    }
  }

  @Override
  public void abort() {
    open.remove();
    super.abort();
  }

  @Override
  public void end() {
    open.remove();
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

  /** Notes come first, since a write that throws may have done part of its work. */
  private void write(Consumer<Writes> note, Runnable write) {
    if (!isInTransaction()) {
      Txn.executeWrite(this, () -> write(note, write));
      return;
    }
    Open transaction = open.get();
    if (transaction != null) {
      note.accept(transaction.writes());
    }
    write.run();
  }

  private void touch(Writes writes, Node graph, Triple triple, boolean adding) {
    if (settings.feeds(triple.getPredicate())) {
      writes.touch(graph, triple.getSubject(), triple.getPredicate(), triple.getObject(), adding);
    }
  }

  private void touchAll(Writes writes, Node g, Node s, Node p, Node o) {
    for (Iterator<Quad> quads = get().find(g, s, p, o); !writes.isUnknown() && quads.hasNext(); ) {
      Quad quad = quads.next();
      touch(writes, quad.getGraph(), quad.asTriple(), false);
    }
  }
}
