package io.streamwise.regression;

/**
 * Penalty weights falling geometrically. The first is infinite, so that the empty model is always a
 * candidate, whatever the fold.
 *
 * @param largest the least weight at which the fit on all rows is empty
 */
public record Grid(double largest, double ratio, int size) {
  /** Reaches down to {@code depth} times the largest weight. */
  public static Grid down(double largest, double ratio, double depth) {
    return new Grid(largest, ratio, 1 + (int) Math.ceil(Math.log(depth) / Math.log(ratio)));
  }

  /** The weight to solve at. */
  public double at(int index) {
    return index == 0 ? Double.POSITIVE_INFINITY : reported(index);
  }

  /** The weight to publish, which is finite. */
  public double reported(int index) {
    return largest * Math.pow(ratio, index);
  }
}
