package io.github.lcradapter.neo4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.token.api.NamedToken;

/** The procedures that the sidecar calls over Bolt. {@link EntryEncoder} makes the byte arrays. */
public final class JournalProcedures {
  private static final int SCAN_BYTES = 1 << 19;
  private static final long MAX_WAIT_MILLIS = 60_000;

  /** {@code prefix} and a node's id make its element id; {@code types} is indexed by type id. */
  public record OpenRow(
      String source, String epoch, long position, String prefix, List<String> types) {}

  /** Existing relationships, encoded as if they had just been created. */
  public record ScanRow(byte[] changes) {}

  /** The transactions up to a position, or else why they are lost. */
  public record ReadRow(long position, byte[] changes, String lost) {}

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
    List<String> types = new ArrayList<>();
    for (NamedToken type : context.database.tokens.relationshipTypeTokens().getAllTokens()) {
      while (types.size() <= type.id()) {
        types.add("");
      }
      types.set(type.id(), type.name());
    }
    String nodeZero = context.transaction.internalTransaction().elementIdMapper().nodeElementId(0);
    String prefix = nodeZero.substring(0, nodeZero.length() - 1);
    return Stream.of(new OpenRow(journal.source, journal.epoch, journal.head(), prefix, types));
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
  @Procedure(name = "lcr.journal.read", mode = Mode.READ)
  @Description(
      "For the sidecar: the committed relationship changes after a position. Waits some milliseconds if there are none.")
  public Stream<ReadRow> read(
      @Name("epoch") String epoch, @Name("after") long after, @Name("wait") long wait)
      throws InterruptedException {
    Journal journal = checkAccess();
    if (!journal.epoch.equals(epoch) || after < 0 || after > journal.head()) {
      return Stream.of(new ReadRow(after, null, "the database has been restarted"));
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
        ? new ReadRow(after, null, "the journal has overflowed (lcr.journal.size)")
        : new ReadRow(chunk.position(), chunk.entries(), null);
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
