package io.streamwise.choice;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/**
 * The posterior's mean uncertainty about factor scores and about loadings.
 *
 * <p>The expected loss under the posterior exceeds the loss at its mean: doubt about V makes large
 * factor scores costly, and doubt about U does the same for loadings. Charging that excess, as
 * variational matrix factorization does, keeps either side from fitting the other's noise.
 */
record Blur(DMatrixRMaj factors, DMatrixRMaj loadings) {
  static Blur none(int rank) {
    return new Blur(new DMatrixRMaj(rank, rank), new DMatrixRMaj(rank, rank));
  }

  Blur in(Basis basis) {
    return new Blur(basis.ofFactors(factors), basis.ofLoadings(loadings));
  }

  /** The excess loss of the rows that an expansion came from. */
  Quadratic excess(Quadratic rows) {
    Coefficients point = rows.anchor();
    Shape shape = point.shape();
    Curvature curvature = rows.curvature();
    DMatrixRMaj block = Matrices.bordered(0, factors);
    DMatrixRMaj exposures = new DMatrixRMaj(shape.items(), 1);
    Arrays.setAll(exposures.data, curvature::exposure);
    Curvature extra =
        curvature
            .with(
                Matrices.scaled(curvature.mass(), loadings),
                Matrices.times(exposures, DMatrixRMaj.wrap(1, block.data.length, block.data)))
            .with(AttributeCurvature.zero(shape));
    // Only differences between alternatives matter, so loadings are measured from their mean.
    double[] mean = curvature.perMass(Matrices.inner(exposures, point.items())).data;
    Coefficients lowest = Coefficients.zero(shape);
    for (int j = 0; j < shape.items(); j++) {
      System.arraycopy(mean, 0, lowest.values(), shape.item(j), shape.width());
    }
    return new Quadratic(lowest, Coefficients.zero(shape), extra);
  }

  /** An expansion together with its excess. */
  Quadratic blurred(Quadratic rows) {
    Quadratic excess = excess(rows).about(rows.anchor());
    Curvature curvature = rows.curvature();
    return new Quadratic(
        rows.anchor(),
        rows.gradient().plus(1, excess.gradient().values()),
        curvature.with(
            Matrices.plus(curvature.loadings(), 1, excess.curvature().loadings()),
            Matrices.plus(curvature.items(), 1, excess.curvature().items())));
  }
}
