package io.streamwise.stagewise;

import io.streamwise.learn.Work;
import io.streamwise.linalg.Matrices;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.regression.Convergence;
import io.streamwise.regression.RowLasso;

/** The sum, over features, of the Euclidean norm across targets (section 3.1). */
record MultitaskPenalty(Problem problem) implements Penalty {
  @Override
  public Atom steepest(double[][] gradient) {
    double[] squares = new double[problem.features()];
    for (double[] row : gradient) {
      for (int j = 0; j < squares.length; j++) {
        squares[j] += row[j] * row[j];
      }
    }
    int j = Matrices.argMaxAbs(squares);
    double slope = Math.sqrt(squares[j]);
    double[] v = Matrices.scaled(slope > 0 ? 1 / slope : 0, Matrices.column(gradient, j));
    return new Atom(new int[] {j}, new double[] {1}, v, slope);
  }

  @Override
  public int breadth() {
    return problem.features();
  }

  @Override
  public Coefficients minimise(double lambda, Coefficients start, Convergence until, Work work) {
    return RowLasso.solve(problem, lambda, start, until, work);
  }
}
