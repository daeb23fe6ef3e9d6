package io.streamwise.bayes;

import io.streamwise.chain.Variates;
import io.streamwise.linalg.Matrix;
import io.streamwise.linalg.Spectral;
import io.streamwise.linalg.Triangle;

/**
 * The errors' covariance Σ, under an inverse Wishart prior with mean I and the weight of as many
 * rows as there are targets. The sources' weaker priors fail when targets are many.
 *
 * @param precision Σ⁻¹
 * @param logLikelihood of the coefficients for which it was drawn
 */
record Errors(Matrix precision, Matrix covariance, double logLikelihood) {
  static Errors of(Matrix precision) {
    return new Errors(precision, Triangle.of(precision).inverse(), 0);
  }

  static Errors draw(Evidence evidence, Matrix coefficients, Variates random) {
    return draw(evidence.sums().residual(coefficients), evidence.rows(), random);
  }

  /** From the cross-products of the residuals of so many rows, of which centring has used one. */
  static Errors draw(Matrix residual, double rows, Variates random) {
    int q = residual.height();
    // Moments that were approximated for missing targets can leave a negative eigenvalue.
    Triangle scale =
        Triangle.ifPositive(residual.plusDiagonal(k -> q + 1))
            .orElseGet(() -> Triangle.of(Spectral.power(residual, 1).plusDiagonal(k -> q + 1)));
    Matrix root = random.wishartRoot(2 * q + 2 + rows - 1, scale).transpose();
    Matrix precision = root.timesTransposed(root);
    Triangle factor = Triangle.of(precision);
    double logLikelihood = (rows * factor.logDeterminant() - precision.dot(residual)) / 2;
    return new Errors(precision, factor.inverse(), logLikelihood);
  }
}
