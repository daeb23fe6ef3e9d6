package io.streamwise.window;

import io.streamwise.data.Batch;
import io.streamwise.settings.HalfLife;
import io.streamwise.state.StateReader;
import io.streamwise.state.StateWriter;
import java.util.Arrays;

/**
 * The weights of a window's rows under forgetting. A clock counts half-lives, and whatever was
 * stamped at clock c now counts 2^(c − now). Time never runs back: a late row counts as new.
 */
public final class RowWeights {
  private static final int FORMAT = 1;

  /** One gap forgets at most this many half-lives, which keeps the clock precise. */
  private static final double LONGEST_GAP = 64;

  private HalfLife halfLife = HalfLife.NONE;
  private double[] weights = new double[0];
  private double[] stamps = new double[0];
  private int rows;
  private double clock;
  private long latest = Batch.NO_TIME;

  public void forgetBy(HalfLife newHalfLife) {
    halfLife = newHalfLife;
  }

  public void add(double weight, long time) {
    clock += 1 / halfLife.rows();
    if (time > latest) {
      double gap = latest == Batch.NO_TIME ? 0 : (double) time - (double) latest;
      clock += Math.min(LONGEST_GAP, gap / halfLife.millis());
      latest = time;
    }
    if (rows == weights.length) {
      weights = Arrays.copyOf(weights, rows + rows / 4 + 8);
      stamps = Arrays.copyOf(stamps, weights.length);
    }
    weights[rows] = weight;
    stamps[rows++] = clock;
  }

  public int rows() {
    return rows;
  }

  public double clock() {
    return clock;
  }

  /** The factor by which something stamped at an earlier clock has faded. */
  public double decaySince(double stamp) {
    return stamp == clock ? 1 : Math.max(1e-30, Math.pow(2, stamp - clock));
  }

  /** What the oldest rows count now. */
  public double[] first(int count) {
    double[] now = new double[count];
    Arrays.setAll(now, row -> weights[row] * decaySince(stamps[row]));
    return now;
  }

  public void dropFirst(int count) {
    rows -= count;
    System.arraycopy(weights, count, weights, 0, rows);
    System.arraycopy(stamps, count, stamps, 0, rows);
  }

  public long footprint() {
    return 16L * weights.length;
  }

  public void write(StateWriter out) {
    out.version(FORMAT).putDoubles(weights, 0, rows).putDoubles(stamps, 0, rows);
    out.putDouble(clock).putLong(latest);
  }

  /** Restores new weights. */
  public void read(StateReader in) {
    in.version("row weights", FORMAT);
    weights = in.getDoubles();
    stamps = in.getDoubles();
    rows = weights.length;
    clock = in.getDouble();
    latest = in.getLong();
  }
}
