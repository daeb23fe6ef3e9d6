package io.streamwise.model;

import java.util.List;
import java.util.Map;

/**
 * Entities grouped by their own coefficients.
 *
 * @param entity the string feature whose levels are the entities
 */
public record Segments(String entity, List<Segment> segments) implements Details.Part {
  /**
   * Entities with the same coefficients for one target.
   *
   * @param share their part of the rows' weight
   * @param slopes in raw units, on the features whose effects vary
   */
  public record Segment(
      String target,
      List<String> members,
      double share,
      double intercept,
      Map<String, Double> slopes) {}
}
