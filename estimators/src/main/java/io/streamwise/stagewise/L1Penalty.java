package io.streamwise.stagewise;

import io.streamwise.learn.Work;
import io.streamwise.linalg.Matrices;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.regression.Convergence;
import io.streamwise.regression.GramLasso;

/** The sum of one target's absolute coefficients (equations 7 and 8). */
record L1Penalty(Problem problem) implements Penalty {
  @Override
  public Atom steepest(double[][] gradient) {
    int j = Matrices.argMaxAbs(gradient[0]);
    double value = gradient[0][j];
    return new Atom(
        new int[] {j}, new double[] {Math.signum(value)}, new double[] {1}, Math.abs(value));
  }

  @Override
  public int breadth() {
    return problem.features();
  }

  @Override
  public Coefficients minimise(double lambda, Coefficients start, Convergence until, Work work) {
    return GramLasso.each(problem, lambda, start, until, work);
  }
}
