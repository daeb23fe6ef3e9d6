package io.streamwise.monitor;

/** What a policy would have earned, from a log of another policy's offers and propensities. */
public final class InversePropensity {
  private static final double Z_95 = 1.959964;

  /**
   * Revenue a visit, with a 95% interval.
   *
   * @param matches the rows on which the two policies offered the same set
   * @param effectiveRows how many unweighted rows the matches are worth; under about 30 the
   *     interval is not to be trusted
   * @param logged the revenue a visit that the log itself earned
   */
  public record Result(
      long rows,
      long matches,
      double effectiveRows,
      double revenue,
      double low,
      double high,
      double logged) {}

  private final Mean weighted = new Mean();
  private final Mean logged = new Mean();
  private long matches;
  private double weights;
  private double squaredWeights;

  public void add(boolean sameOffer, double propensity, double revenue) {
    double weight = sameOffer ? 1 / propensity : 0;
    weighted.add(weight * revenue);
    logged.add(revenue);
    matches += sameOffer ? 1 : 0;
    weights += weight;
    squaredWeights += weight * weight;
  }

  /** The estimate, which is NaN if the policies never agreed. */
  public Result result() {
    double revenue = matches == 0 ? Double.NaN : weighted.value();
    double margin = Z_95 * weighted.standardError();
    double effective = matches == 0 ? 0 : weights * weights / squaredWeights;
    return new Result(
        weighted.count(),
        matches,
        effective,
        revenue,
        revenue - margin,
        revenue + margin,
        logged.value());
  }
}
