package io.streamwise.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a method reports beyond coefficients. Scoring needs none of it.
 *
 * @param tuning the values that the method settled on, such as {@code lambda}
 * @param selection present where a method chose among several kinds of fit
 * @param paths present where a setting asks for them
 */
public record Details(
    Map<String, Double> tuning, @Nullable Selection selection, @Nullable SolutionPaths paths) {
  public static final Details NONE = new Details(Map.of());

  public Details(Map<String, Double> tuning) {
    this(tuning, null, null);
  }

  public Details with(Selection chosen) {
    return new Details(tuning, chosen, paths);
  }

  public Details with(SolutionPaths traced) {
    return new Details(tuning, selection, traced);
  }
}
