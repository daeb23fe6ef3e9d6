package io.streamwise.model;

import java.util.List;

/**
 * A sparse positive definite matrix over some variables, in raw units.
 *
 * @param matrix the whole of it; empty for more than 200 variables
 * @param edges its nonzeros off the diagonal, strongest first; at most 20,000
 * @param clusters each variable's cluster, counted from 1; empty unless the method finds them
 */
public record Network(
    Kind kind,
    List<String> variables,
    double[] diagonal,
    double[][] matrix,
    List<Edge> edges,
    List<Member> clusters)
    implements Details.Part {
  /** What the matrix estimates. */
  public enum Kind {
    /** The inverse covariance of features and targets. */
    PRECISION,
    /** The covariance of features and targets. */
    COVARIANCE,
    /** The inverse covariance of the targets' errors. */
    ERROR_PRECISION
  }

  /**
   * One nonzero.
   *
   * @param correlation plain in a covariance, and given all other variables in a precision
   */
  public record Edge(String from, String to, double value, double correlation) {}

  /** A variable's place in a partition. */
  public record Member(String variable, int cluster) {}
}
