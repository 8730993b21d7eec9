package io.github.lcradapter.neo4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.internal.kernel.api.TokenSet;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.token.api.NamedToken;
import org.neo4j.token.api.TokenHolder;

/**
 * The procedures that the sidecar calls over Bolt. {@link EntryEncoder} and {@link LabelEncoder}
 * make the byte arrays. A sidecar ignores the columns that it does not know.
 */
public final class JournalProcedures {
  private static final int SCAN_BYTES = 1 << 19;
  private static final int SCAN_NODES = 1 << 16;
  private static final long MAX_WAIT_MILLIS = 60_000;

  /** {@code prefix} and a node's id make its element id; the lists are indexed by id. */
  public record OpenRow(
      String source,
      String epoch,
      long position,
      String prefix,
      List<String> types,
      List<String> labels) {}

  /** Existing relationships, encoded as if they had just been created. */
  public record ScanRow(byte[] changes) {}

  /** The labels of so many nodes, encoded as if they had just been assigned. */
  public record LabelsRow(long nodes, byte[] labels) {}

  /** The transactions up to a position, or else why they are lost. */
  public record ReadRow(long position, byte[] changes, String lost, byte[] labels) {}

  @Context public CallContext context;

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.open", mode = Mode.READ)
  @Description(
      "For the sidecar: the journal's position. From now on it also records changes of the key property, if one is named.")
  public Stream<OpenRow> open(@Name(value = "key", defaultValue = "") String key) {
    Journal journal = checkAccess();
    if (key != null && !key.isEmpty()) {
      journal.watch(key);
    }
    List<String> types = namesById(context.database.tokens.relationshipTypeTokens());
    List<String> labels = namesById(context.database.tokens.labelTokens());
    String nodeZero = context.transaction.internalTransaction().elementIdMapper().nodeElementId(0);
    String prefix = nodeZero.substring(0, nodeZero.length() - 1);
    return Stream.of(
        new OpenRow(journal.source, journal.epoch, journal.head(), prefix, types, labels));
  }

  private static List<String> namesById(TokenHolder tokens) {
    List<String> names = new ArrayList<>();
    for (NamedToken token : tokens.getAllTokens()) {
      while (names.size() <= token.id()) {
        names.add("");
      }
      names.set(token.id(), token.name());
    }
    return names;
  }

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.scan", mode = Mode.READ)
  @Description("For the sidecar: the relationships of these types, or of all if the list is empty.")
  public Stream<ScanRow> scan(@Name("types") List<String> types) {
    checkAccess();
    KernelTransaction transaction = context.transaction;
    IntHashSet wanted = new IntHashSet();
    types.forEach(type -> wanted.add(transaction.tokenRead().relationshipType(type)));
    var pages = transaction.cursorContext();
    RelationshipScanCursor cursor =
        transaction.cursors().allocateRelationshipScanCursor(pages, transaction.memoryTracker());
    transaction.dataRead().allRelationshipsScan(cursor);
    return Stream.iterate(
            scanMore(cursor, wanted),
            Objects::nonNull,
            last -> last.changes.length < SCAN_BYTES ? null : scanMore(cursor, wanted))
        // A method reference would name an interface that later Neo4j releases have moved.
        .onClose(() -> cursor.close());
  }

  private ScanRow scanMore(RelationshipScanCursor cursor, IntHashSet wanted) {
    EntryEncoder entries = new EntryEncoder();
    for (long read = 0; entries.size() < SCAN_BYTES && cursor.next(); read++) {
      if (read % CallContext.STEPS_PER_CHECK == 0) {
        context.checkOpen();
      }
      if (wanted.isEmpty() || wanted.contains(cursor.type())) {
        entries.created(
            cursor.relationshipReference(),
            cursor.type(),
            cursor.sourceNodeReference(),
            cursor.targetNodeReference());
      }
    }
    return new ScanRow(entries.toArray());
  }

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.labels", mode = Mode.READ)
  @Description(
      "For the sidecar: the labels of all nodes. From now on the journal also records their changes.")
  public Stream<LabelsRow> labels() {
    // A commit that found this unset was visible by then, so the scan sees it.
    checkAccess().watchesLabels = true;
    KernelTransaction transaction = context.transaction;
    var pages = transaction.cursorContext();
    NodeCursor cursor =
        transaction.cursors().allocateNodeCursor(pages, transaction.memoryTracker());
    transaction.dataRead().allNodesScan(cursor);
    return Stream.iterate(
            scanLabels(cursor),
            Objects::nonNull,
            last -> last.nodes < SCAN_NODES ? null : scanLabels(cursor))
        .onClose(() -> cursor.close());
  }

  private LabelsRow scanLabels(NodeCursor cursor) {
    context.checkOpen();
    LabelEncoder entries = new LabelEncoder();
    int read = 0;
    for (; read < SCAN_NODES && cursor.next(); read++) {
      TokenSet labels = cursor.labels();
      for (int i = 0; i < labels.numberOfTokens(); i++) {
        entries.assigned(cursor.nodeReference(), labels.token(i));
      }
    }
    return new LabelsRow(read, entries.toArray());
  }

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.read", mode = Mode.READ)
  @Description(
      "For the sidecar: the committed changes after a position. Waits some milliseconds if there are none.")
  public Stream<ReadRow> read(
      @Name("epoch") String epoch, @Name("after") long after, @Name("wait") long wait)
      throws InterruptedException {
    Journal journal = checkAccess();
    if (!journal.epoch.equals(epoch) || after < 0 || after > journal.head()) {
      return Stream.of(new ReadRow(after, null, "the database has been restarted", null));
    }
    journal.await(
        after, TimeUnit.MILLISECONDS.toNanos(Math.min(wait, MAX_WAIT_MILLIS)), context::checkOpen);
    long head = journal.head();
    return Stream.iterate(
        readMore(journal, after, head),
        Objects::nonNull,
        last -> last.lost == null ? readMore(journal, last.position, head) : null);
  }

  private static ReadRow readMore(Journal journal, long after, long head) {
    if (after == head) {
      return null;
    }
    Journal.Chunk chunk = journal.read(after, head);
    return chunk == null
        ? new ReadRow(after, null, "the journal has overflowed (lcr.journal.size)", null)
        : new ReadRow(chunk.position(), chunk.entries(), null, chunk.labels());
  }

  /** Returns the journal, or throws if this call may not use it. */
  private Journal checkAccess() {
    if (!context.database.standalone) {
      throw new IllegalStateException(Database.CLUSTERED);
    }
    if (!context.canSeeWholeGraph()) {
      throw new IllegalStateException("the journal is only for a user who may see the whole graph");
    }
    return context.database.journal;
  }
}
