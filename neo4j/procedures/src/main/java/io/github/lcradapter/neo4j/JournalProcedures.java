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

/** What the sidecar calls over Bolt. The byte arrays hold {@link Entries}. */
public final class JournalProcedures {
  private static final int SCAN_BYTES = 1 << 19;
  private static final long LONGEST_WAIT_MILLIS = 60_000;

  /** {@code prefix} and a node's id make its element id; {@code types} is indexed by type id. */
  public record Opened(
      String source, String epoch, long position, String prefix, List<String> types) {}

  /** Relationships, each as just created. */
  public record Scanned(byte[] changes) {}

  /** The transactions up to a position, or else why they are lost. */
  public record Read(long position, byte[] changes, String lost) {}

  @Context public Caller caller;

  /** For Neo4j's procedure loader. */
  public JournalProcedures() {}

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.open", mode = Mode.READ)
  @Description(
      "For the sidecar: the journal's position. From now on it also records changes of the key property, if one is named.")
  public Stream<Opened> open(@Name(value = "key", defaultValue = "") String key) {
    Journal journal = journal();
    if (key != null && !key.isEmpty()) {
      journal.watch(key);
    }
    List<String> types = new ArrayList<>();
    for (NamedToken type : caller.database.tokens.relationshipTypeTokens().getAllTokens()) {
      while (types.size() <= type.id()) {
        types.add("");
      }
      types.set(type.id(), type.name());
    }
    String first = caller.transaction.internalTransaction().elementIdMapper().nodeElementId(0);
    return Stream.of(
        new Opened(
            journal.source,
            journal.epoch,
            journal.head(),
            first.substring(0, first.length() - 1),
            types));
  }

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.scan", mode = Mode.READ)
  @Description("For the sidecar: the relationships of these types, or of all if the list is empty.")
  public Stream<Scanned> scan(@Name("types") List<String> types) {
    journal();
    KernelTransaction transaction = caller.transaction;
    IntHashSet wanted = new IntHashSet();
    types.forEach(type -> wanted.add(transaction.tokenRead().relationshipType(type)));
    RelationshipScanCursor cursor =
        transaction
            .cursors()
            .allocateRelationshipScanCursor(
                transaction.cursorContext(), transaction.memoryTracker());
    transaction.dataRead().allRelationshipsScan(cursor);
    return Stream.iterate(
            scanMore(cursor, wanted),
            Objects::nonNull,
            last -> last.changes.length < SCAN_BYTES ? null : scanMore(cursor, wanted))
        // A method reference would name an interface that later releases have moved.
        .onClose(() -> cursor.close());
  }

  private Scanned scanMore(RelationshipScanCursor cursor, IntHashSet wanted) {
    Entries entries = new Entries();
    for (long read = 0; entries.size() < SCAN_BYTES && cursor.next(); read++) {
      if (read % Caller.WORK_PER_CHECK == 0) {
        caller.check();
      }
      if (wanted.isEmpty() || wanted.contains(cursor.type())) {
        entries.created(
            cursor.relationshipReference(),
            cursor.type(),
            cursor.sourceNodeReference(),
            cursor.targetNodeReference());
      }
    }
    return new Scanned(entries.toArray());
  }

  @Admin
  @NotThreadSafe
  @Procedure(name = "lcr.journal.read", mode = Mode.READ)
  @Description(
      "For the sidecar: the committed relationship changes after a position. Waits some milliseconds if there are none.")
  public Stream<Read> read(
      @Name("epoch") String epoch, @Name("after") long after, @Name("wait") long wait)
      throws InterruptedException {
    Journal journal = journal();
    if (!journal.epoch.equals(epoch) || after < 0 || after > journal.head()) {
      return Stream.of(new Read(after, null, "the database has been restarted"));
    }
    journal.await(
        after, TimeUnit.MILLISECONDS.toNanos(Math.min(wait, LONGEST_WAIT_MILLIS)), caller::check);
    long head = journal.head();
    return Stream.iterate(
        readMore(journal, after, head),
        Objects::nonNull,
        last -> last.lost == null ? readMore(journal, last.position, head) : null);
  }

  private static Read readMore(Journal journal, long after, long head) {
    if (after == head) {
      return null;
    }
    Journal.Chunk chunk = journal.read(after, head);
    return chunk == null
        ? new Read(after, null, "the journal has overflowed (lcr.journal.size)")
        : new Read(chunk.position(), chunk.entries(), null);
  }

  private Journal journal() {
    if (!caller.database.standalone) {
      throw new IllegalStateException(Database.CLUSTERED);
    }
    if (!caller.seesWholeGraph()) {
      throw new IllegalStateException("the journal is only for a user who may see the whole graph");
    }
    return caller.database.journal;
  }
}
