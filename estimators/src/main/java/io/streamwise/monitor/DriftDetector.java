package io.streamwise.monitor;

/**
 * Page's one-sided CUSUM on the loss, standardised by its own recent mean and spread. Scores are
 * clipped, so an alarm takes a lasting rise and never a few wild rows.
 */
public final class DriftDetector {
  private static final int WARM_UP = 500;
  private static final int MEMORY = 5_000;
  private static final double CLIP = 4;

  /** Rises below this many standard deviations are ignored. */
  private static final double ALLOWANCE = 0.2;

  /** For normal scores, the run to a false alarm is of order exp(2 · allowance · threshold). */
  private static final double THRESHOLD = 100;

  private long rows;
  private double mean;
  private double variance;
  private double excess;

  /** Takes the next row's loss and says whether it completes an alarm, which starts us afresh. */
  public boolean add(double loss) {
    if (!Double.isFinite(loss)) {
      return false;
    }
    double step = Math.log1p(Math.max(0, loss)) - mean;
    if (++rows > WARM_UP && step != 0) {
      double score = Math.max(-CLIP, Math.min(CLIP, step / Math.sqrt(variance)));
      excess = Math.max(0, excess + score - ALLOWANCE);
    }
    double rate = 1.0 / Math.min(rows, MEMORY);
    mean += rate * step;
    variance = (1 - rate) * (variance + rate * step * step);
    if (excess < THRESHOLD) {
      return false;
    }
    rows = 0;
    excess = 0;
    return true;
  }
}
