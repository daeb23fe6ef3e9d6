package io.streamwise.monitor;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Outcomes beside their predictions, in ten bins of the prediction. */
public final class Calibration {
  /** The mean prediction and the mean outcome of the {@code count} cases in one bin. */
  public record Bin(double predicted, double observed, double count) {}

  private static final int BINS = 10;

  /** Sums of predictions, of outcomes and of weights. */
  private final double[] sums = new double[3 * BINS];

  void addProbability(double probability, double outcome, double weight) {
    add((int) (probability * BINS), probability, outcome, weight);
  }

  /** Both values in standard deviations from the target's mean. */
  void addStandardised(double prediction, double outcome, double weight) {
    if (Math.abs(prediction) < 100 && Math.abs(outcome) < 100) {
      add((int) Math.floor(2 * prediction + BINS / 2.0), prediction, outcome, weight);
    }
  }

  private void add(int bin, double prediction, double outcome, double weight) {
    int at = 3 * Math.max(0, Math.min(BINS - 1, bin));
    sums[at] += weight * prediction;
    sums[at + 1] += weight * outcome;
    sums[at + 2] += weight;
  }

  /** Fades what has been counted so far. */
  public void fade(double factor) {
    Arrays.setAll(sums, k -> factor * sums[k]);
  }

  /** The bins that are not empty. */
  public List<Bin> bins() {
    return IntStream.iterate(0, at -> at < sums.length, at -> at + 3)
        .filter(at -> sums[at + 2] > 0)
        .mapToObj(at -> new Bin(sums[at] / sums[at + 2], sums[at + 1] / sums[at + 2], sums[at + 2]))
        .toList();
  }
}
