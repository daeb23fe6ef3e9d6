package io.streamwise.choice;

import io.streamwise.state.StateReader;
import io.streamwise.state.StateWriter;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The normal prior that the data have chosen. It is immutable.
 *
 * @param features a feature's row of U, per typical change of the feature, has covariance this
 *     times {@code factors}; 0 leaves the feature out
 * @param items the covariance of an item's intercept and loadings
 * @param attributes the variance of an attribute's effect per typical change, or 0 if not yet known
 */
record Prior(double[] features, DMatrixRMaj factors, DMatrixRMaj items, double[] attributes) {
  static final Prior INITIAL =
      new Prior(new double[0], new DMatrixRMaj(0, 0), CommonOps_DDRM.identity(1), new double[0]);

  boolean uses(int feature) {
    return features[feature] > 0;
  }

  int[] used() {
    return IntStream.range(0, features.length).filter(this::uses).toArray();
  }

  Prior withFeatures(double[] variances) {
    return new Prior(variances, factors, items, attributes);
  }

  Prior padded(Shape shape) {
    return new Prior(
        Arrays.copyOf(features, shape.features()),
        factors,
        items,
        Arrays.copyOf(attributes, shape.attributes()));
  }

  Prior in(Basis basis) {
    return new Prior(
        features, basis.ofFactors(factors), Matrices.congruent(items, basis.items()), attributes);
  }

  /** The same prior with a trace of 1 in {@code factors}, which must be diagonal. */
  Prior normalised() {
    double[] shares = Matrices.diagonal(factors);
    double trace = Math.max(1e-30, Arrays.stream(shares).sum());
    return new Prior(
        Arrays.stream(features).map(x -> x > 0 ? Math.max(1e-30, x * trace) : 0).toArray(),
        CommonOps_DDRM.diag(Arrays.stream(shares).map(x -> Math.max(1e-10, x / trace)).toArray()),
        items,
        attributes);
  }

  void write(StateWriter out) {
    out.putDoubles(features).putMatrix(factors).putMatrix(items).putDoubles(attributes);
  }

  static Prior read(StateReader in) {
    return new Prior(in.getDoubles(), in.getMatrix(), in.getMatrix(), in.getDoubles());
  }
}
