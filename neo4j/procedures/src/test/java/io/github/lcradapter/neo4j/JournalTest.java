package io.github.lcradapter.neo4j;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JournalTest {
  @Test
  void aReaderGetsWholeTransactionsInOrderOrLearnsThatTheyAreLost() {
    Random random = new Random(1);
    Journal journal = new Journal("db", 4000);
    List<byte[]> all = new ArrayList<>();
    List<byte[]> allLabels = new ArrayList<>();
    int lost = 0;
    int read = 0;
    for (int round = 0; round < 2000; round++) {
      byte[] entries = random.nextInt(40) == 0 ? null : new byte[1 + random.nextInt(300)];
      if (entries != null) {
        random.nextBytes(entries);
      }
      all.add(entries);
      byte[] labels = new byte[entries == null ? 0 : random.nextInt(4)];
      random.nextBytes(labels);
      allLabels.add(labels);
      if (entries == null) {
        journal.appendGap();
      } else {
        journal.append(entries, labels, new int[0]);
      }

      int after = Math.max(0, all.size() - 1 - random.nextInt(30));
      Journal.Chunk chunk = journal.read(after, journal.head());
      if (chunk == null) {
        assertTrue(all.get(after) == null || all.size() - after > 10, "the last ten always fit");
        lost++;
        continue;
      }
      ByteArrayOutputStream want = new ByteArrayOutputStream();
      all.subList(after, (int) chunk.position()).forEach(want::writeBytes);
      assertArrayEquals(want.toByteArray(), chunk.entries());
      want.reset();
      allLabels.subList(after, (int) chunk.position()).forEach(want::writeBytes);
      assertArrayEquals(want.toByteArray(), chunk.labels());
      assertTrue(chunk.entries().length <= 4000);
      read++;
    }
    assertTrue(lost > 100 && read > 100, lost + " lost and " + read + " read");
  }

  @Test
  void eachTypeKnowsItsLastChange() {
    Journal journal = new Journal("db", 4000);
    journal.append(new byte[1], new byte[0], new int[] {3});
    journal.append(new byte[1], new byte[1], new int[] {500, 0});
    assertEquals(
        List.of(2L, 0L, 1L, 2L, 0L, 0L),
        List.of(0, 1, 3, 500, 9000, -1).stream().map(journal::lastChange).toList());
    journal.appendGap();
    assertEquals(List.of(3L, 3L, 3L), List.of(0, 1, -1).stream().map(journal::lastChange).toList());
    assertNull(journal.read(2, 3));
  }

  @Test
  void labelsAloneMoveOnlyTheHead() {
    Journal journal = new Journal("db", 4000);
    journal.append(new byte[1], new byte[1], new int[] {3});
    journal.append(new byte[0], new byte[1], new int[0]);
    assertEquals(
        List.of(2L, 1L, 1L),
        List.of(journal.head(), journal.lastChange(3), journal.lastChangeBeyondLabels()));
    journal.appendGap();
    assertEquals(3, journal.lastChangeBeyondLabels());
  }

  @Test
  void consecutiveNodesMakeOneRun() {
    LabelEncoder entries = new LabelEncoder();
    for (long node : new long[] {9, 5, 7, 6}) {
      entries.removed(node, 3);
    }
    assertArrayEquals(new byte[] {8, 3, 5, 1, 1, 0}, entries.toArray());
  }
}
