package io.streamwise.regression;

import io.streamwise.linalg.Matrix;
import io.streamwise.moments.Problem;

/**
 * A problem with one Gram matrix, as matrices. Like all coefficients here, the cross-products have
 * a row for each target.
 *
 * @param gram G, features × features
 * @param cross S', targets × features
 * @param targets T, targets × targets
 */
public record Blocks(Matrix gram, Matrix cross, Matrix targets) {
  public static Blocks of(Problem problem) {
    return new Blocks(
        Matrix.of(problem.gram()),
        Matrix.of(problem.cross()),
        Matrix.of(problem.targetCovariance()));
  }

  /** The covariance of the residuals, T − C'S − S'C + C'GC, given C'. */
  public Matrix residual(Matrix fit) {
    Matrix half = fit.timesTransposed(cross.plus(-0.5, fit.times(gram)));
    return targets.like((k, l) -> targets.get(k, l) - (half.get(k, l) + half.get(l, k)));
  }
}
