package io.streamwise.choice;

import io.streamwise.linalg.Kernels;
import io.streamwise.state.StateReader;
import io.streamwise.state.StateWriter;

/** A second-order expansion about an anchor, where its value is 0. It is immutable. */
record Quadratic(Coefficients anchor, Coefficients gradient, Curvature curvature) implements Term {
  static Quadratic zero(Shape shape) {
    return new Quadratic(Coefficients.zero(shape), Coefficients.zero(shape), Curvature.zero(shape));
  }

  @Override
  public double evaluate(Coefficients point, double[] sum) {
    Coefficients change = point.plus(-1, anchor.values());
    double[] product = curvature.times(change);
    Kernels.axpy(1, product, sum);
    Kernels.axpy(1, gradient.values(), sum);
    return Kernels.dot(change.values(), gradient.values())
        + 0.5 * Kernels.dot(change.values(), product);
  }

  double exposure(int item) {
    return curvature.exposure(item);
  }

  /** The same function but for a constant, about another anchor. */
  Quadratic about(Coefficients point) {
    Coefficients slope = Coefficients.zero(point.shape());
    evaluate(point, slope.values());
    return new Quadratic(point, slope, curvature);
  }

  /** The sum, whose gradient is exact at the anchor of the newer. */
  Quadratic plus(Quadratic newer) {
    return new Quadratic(
        newer.anchor,
        about(newer.anchor).gradient.plus(1, newer.gradient.values()),
        curvature.plus(newer.curvature));
  }

  /** Scaled, and flat in what a larger shape adds. */
  Quadratic scaled(double factor, Shape shape) {
    return new Quadratic(
        anchor.padded(shape),
        Coefficients.zero(shape).plus(factor, gradient.padded(shape).values()),
        curvature.scaled(factor, shape));
  }

  Quadratic in(Basis basis) {
    return new Quadratic(basis.point(anchor), basis.gradient(gradient), curvature.in(basis));
  }

  Quadratic without(int[] features, int[] attributes, int[] items) {
    return new Quadratic(
        anchor.without(features, attributes, items),
        gradient.without(features, attributes, items),
        curvature.without(features, attributes, items));
  }

  void write(StateWriter out) {
    anchor.write(out);
    gradient.write(out);
    curvature.write(out);
  }

  static Quadratic read(StateReader in) {
    return new Quadratic(Coefficients.read(in), Coefficients.read(in), Curvature.read(in));
  }
}
