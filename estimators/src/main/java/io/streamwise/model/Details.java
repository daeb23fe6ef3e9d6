package io.streamwise.model;

import java.util.Map;

/**
 * What a method reports beyond coefficients. Scoring needs none of it.
 *
 * @param tuning the values that the method settled on, such as {@code lambda}
 */
public record Details(Map<String, Double> tuning) {
  public static final Details NONE = new Details(Map.of());
}
