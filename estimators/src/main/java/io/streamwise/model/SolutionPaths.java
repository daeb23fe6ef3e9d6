package io.streamwise.model;

import java.util.List;
import java.util.Map;

/** Whole regularisation paths: one for each target or layer that is fitted on its own. */
public record SolutionPaths(List<Trace> traces) implements Details.Part {
  /**
   * One path, from its first fit to its last.
   *
   * @param name the target or layer
   */
  public record Trace(String name, List<Knot> knots) {}

  /**
   * One fit on a path.
   *
   * @param scores such as {@code l1-norm} (in raw units), {@code error} and {@code cp}
   * @param entered the features that were not in use at the knot before
   * @param left those that were, and no longer are
   * @param coefficients the nonzero ones, in raw units
   */
  public record Knot(
      double lambda,
      Map<String, Double> scores,
      List<String> entered,
      List<String> left,
      List<Entry> coefficients) {}
}
