package io.streamwise.regression;

import io.streamwise.learn.Work;
import io.streamwise.linalg.Cholesky;
import io.streamwise.linalg.Gram;
import io.streamwise.linalg.Matrices;
import io.streamwise.linalg.SymmetricEigen;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.moments.Response;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;

/** Unpenalised, ridge and reduced-rank fits. */
public final class LeastSquares {
  /** A layer this much weaker than the first, in squared fitted values, is rounding. */
  private static final double NEGLIGIBLE = 1e-14;

  private LeastSquares() {}

  /** Least squares. A feature that depends on earlier ones gets no coefficient, as in R's lm. */
  public static Coefficients solve(Problem problem, Work work) {
    return ridge(problem, 0, work);
  }

  /** Minimises loss + ridge |C|² / 2. */
  public static Coefficients ridge(Problem problem, double ridge, Work work) {
    Map<Gram, Cholesky> factors = new HashMap<>();
    double[][] rows = new double[problem.targets()][];
    for (int k = 0; k < rows.length; k++) {
      Response response = problem.response(k);
      rows[k] =
          factors
              .computeIfAbsent(response.gram(), gram -> Cholesky.of(gram, ridge, work::checkpoint))
              .solve(response.cross());
    }
    return Coefficients.byTarget(rows);
  }

  /**
   * Splits a fit into layers C v v', where the v are the eigenvectors of C'GC, strongest first. The
   * first r layers of least squares are reduced-rank regression. Zero rows of C stay zero.
   */
  public static Coefficients principalLayers(Problem problem, Coefficients fit, Work work) {
    double[][] rows = fit.toRows();
    double[][] fitted = new double[rows.length][];
    for (int k = 0; k < rows.length; k++) {
      work.checkpoint();
      fitted[k] = Matrices.times(rows, problem.gram().times(rows[k]));
    }
    Matrices.mirrorLower(fitted);
    SymmetricEigen eigen = SymmetricEigen.of(new DMatrixRMaj(fitted));
    double[][] v = Matrices.columns(eigen.vectors());
    double[][] u = new double[v.length][];
    Arrays.setAll(u, a -> Matrices.transposeTimes(rows, v[a], fit.features()));
    return Coefficients.factored(fit.features(), fit.targets(), u, v)
        .keep(a -> eigen.values()[a] > NEGLIGIBLE * eigen.values()[0]);
  }
}
