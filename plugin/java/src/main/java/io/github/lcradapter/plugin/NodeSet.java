package io.github.lcradapter.plugin;

import java.util.Arrays;
import java.util.NoSuchElementException;
import java.util.PrimitiveIterator;
import org.roaringbitmap.BatchIterator;
import org.roaringbitmap.BitSetUtil;
import org.roaringbitmap.RoaringBitmap;

/** A set of numbers from 0 to 2^63-1. Many threads may read it while none changes it. */
public final class NodeSet {
  private static final int BATCH = 256;

  // bitmaps[i] holds the low 32 bits of the numbers whose high bits are highs[i]. highs is sorted.
  private int[] highs = {};
  private RoaringBitmap[] bitmaps = {};

  // An uncompressed copy of the first bitmap, kept only if it takes at most 8 bytes a node.
  // Testing a bit in it is several times faster than Roaring's two binary searches.
  private long[] dense = {};
  private long added;

  public NodeSet() {}

  /** Returns true if the node is new. */
  public boolean add(long node) {
    if (contains(requireNode(node))) {
      return false;
    }
    int at = find(high(node));
    if (at >= 0) {
      bitmaps[at].add((int) node);
    } else {
      addAll(high(node), RoaringBitmap.bitmapOf((int) node));
    }
    if (isDense(node)) {
      dense[word(node)] |= 1L << node;
    }
    // Copying only when the count has doubled keeps the amortized cost of an addition constant.
    added++;
    if (added >= 64 && Long.bitCount(added) == 1) {
      rebuildDense();
    }
    return true;
  }

  public void remove(long node) {
    int at = find(high(node));
    if (at >= 0) {
      bitmaps[at].remove((int) node);
    }
    if (isDense(node)) {
      dense[word(node)] &= ~(1L << node);
    }
  }

  public boolean contains(long node) {
    if (isDense(node)) {
      return (dense[word(node)] & (1L << node)) != 0;
    }
    int at = find(high(node));
    return at >= 0 && bitmaps[at].contains((int) node);
  }

  public long size() {
    long size = 0;
    for (RoaringBitmap bitmap : bitmaps) {
      size += bitmap.getLongCardinality();
    }
    return size;
  }

  /** Estimates the memory that the set holds. */
  public long bytes() {
    // Roaring's own estimate leaves out object headers, which are most of a sparse set.
    long bytes = 96 + 8L * dense.length;
    for (RoaringBitmap bitmap : bitmaps) {
      bytes += 80 + 40L * bitmap.getContainerCount() + bitmap.getLongSizeInBytes();
    }
    return bytes;
  }

  /** Returns the nodes in ascending order. The set must not change meanwhile. */
  public PrimitiveIterator.OfLong iterator() {
    return new AscendingIterator();
  }

  /** Takes ownership of the bitmap. Call {@link #rebuildDense} before the next lookup. */
  void addAll(int high, RoaringBitmap lows) {
    int at = find(high);
    if (at >= 0) {
      bitmaps[at].or(lows);
      return;
    }
    at = ~at;
    int count = highs.length;
    highs = Arrays.copyOf(highs, count + 1);
    bitmaps = Arrays.copyOf(bitmaps, count + 1);
    System.arraycopy(highs, at, highs, at + 1, count - at);
    System.arraycopy(bitmaps, at, bitmaps, at + 1, count - at);
    highs[at] = high;
    bitmaps[at] = lows;
  }

  void rebuildDense() {
    RoaringBitmap lows = find(0) == 0 ? bitmaps[0] : new RoaringBitmap();
    boolean fits = !lows.isEmpty() && lows.last() >= 0 && word(lows.last()) < lows.getCardinality();
    dense = fits ? BitSetUtil.toLongArray(lows) : new long[0];
  }

  private boolean isDense(long node) {
    return node >>> 6 < dense.length;
  }

  private static int word(long node) {
    return (int) (node >>> 6);
  }

  static long requireNode(long node) {
    if (node < 0) {
      throw new IllegalArgumentException("the node number " + node + " is negative");
    }
    return node;
  }

  private static int high(long node) {
    return (int) (node >>> 32);
  }

  private int find(int high) {
    return highs.length > 0 && highs[0] == high ? 0 : Arrays.binarySearch(highs, high);
  }

  private final class AscendingIterator implements PrimitiveIterator.OfLong {
    private final int[] batch = new int[BATCH];
    private int filled;
    private int taken;
    private int nextBitmap;
    private long base;
    private BatchIterator lows;

    @Override
    public boolean hasNext() {
      while (taken == filled) {
        if (lows != null && lows.hasNext()) {
          filled = lows.nextBatch(batch);
          taken = 0;
        } else if (nextBitmap < bitmaps.length) {
          base = (long) highs[nextBitmap] << 32;
          lows = bitmaps[nextBitmap++].getBatchIterator();
        } else {
          return false;
        }
      }
      return true;
    }

    @Override
    public long nextLong() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return base | Integer.toUnsignedLong(batch[taken++]);
    }
  }
}
