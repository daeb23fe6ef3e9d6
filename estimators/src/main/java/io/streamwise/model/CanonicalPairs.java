package io.streamwise.model;

import java.util.List;

/**
 * Combinations of the features that correlate with combinations of the outputs. Each has unit
 * variance, and the weights apply to centred raw values.
 *
 * @param featureWeights a row for each feature in use and a column for each pair
 * @param outputWeights a row for each output
 */
public record CanonicalPairs(
    List<Pair> pairs,
    List<String> features,
    double[][] featureWeights,
    List<String> outputs,
    double[][] outputWeights)
    implements Details.Part {
  /** A pair's correlation on the rows fitted, and on held-out folds when it was last tuned. */
  public record Pair(double correlation, double heldOutCorrelation) {}
}
