package io.streamwise.stagewise;

import io.streamwise.learn.Work;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.regression.Convergence;

/** A norm on the coefficients. Matrices here have a row for each target. */
interface Penalty {
  /**
   * A direction u v' of unit norm.
   *
   * @param places where u is not zero
   * @param u its values there
   * @param slope how fast the loss falls along it
   */
  record Atom(int[] places, double[] u, double[] v, double slope) {}

  /** The steepest direction (equation 5), whose slope is the dual norm of the gradient. */
  Atom steepest(double[][] gradient);

  /** Roughly how many directions can be equally steep at once. */
  int breadth();

  /** The minimiser of loss + λ × penalty. */
  Coefficients minimise(double lambda, Coefficients start, Convergence until, Work work);

  /** The best fit among those that the penalty leaves free. */
  default double[][] origin(Problem problem) {
    return new double[problem.targets()][problem.features()];
  }

  /** A path's coefficients in the form to publish. */
  default Coefficients publish(double[][] beta) {
    return Coefficients.byTarget(beta);
  }
}
