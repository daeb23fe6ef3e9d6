package io.streamwise.choice;

import io.streamwise.linalg.Kernels;
import io.streamwise.window.ColumnView;
import io.streamwise.window.FeatureShrinkage;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The automatic penalty: a normal prior whose variances maximise a variational bound on the
 * marginal likelihood. Variances move by MacKay's fixed point, the sum of squared estimates over
 * the degrees of freedom that they used, which gets near 0 much sooner than EM does.
 */
final class EmpiricalBayes implements Penalty {
  /** No purchase is unlike the items, so its coefficients are hardly shrunk. */
  private static final double OUTSIDE_INTERCEPT_VARIANCE = 100;

  private static final double OUTSIDE_LOADING_VARIANCE = 10;

  /** Counts as one item, so that a young model still doubts its intercepts. */
  private static final double USUAL_INTERCEPT_VARIANCE = 0.5;

  private static final double FIRST_ATTRIBUTE_VARIANCE = 1;

  private final boolean choosesRank;
  private double costPerFeature;

  EmpiricalBayes(boolean choosesRank) {
    this.choosesRank = choosesRank;
  }

  @Override
  public void select(Fit fit, Quadratic data, ChoiceRows rows) {
    Shape shape = fit.point.shape();
    if (shape.rank() == 0) {
      return;
    }
    ColumnView view = rows.features;
    FeatureShrinkage shrinkage = new FeatureShrinkage(Matrices.diagonal(fit.prior.factors()));
    double[] scores = new double[shape.rank()];
    for (int i = 0; i < shape.features(); i++) {
      double curvature = data.curvature().features().diagonal()[i];
      double information = curvature / (view.unit(i) * view.unit(i));
      if (view.recurs(i) && information > 1e-12) {
        for (int k = 0, at = shape.feature(i); k < scores.length; k++, at++) {
          double pull = curvature * fit.point.values()[at] - data.gradient().values()[at];
          scores[k] = pull / Math.sqrt(curvature);
        }
        int field = view.names().field(i);
        shrinkage.add(i, field == i ? -1 : field, information, scores);
      }
    }
    fit.useFeatures(shrinkage.variances(fit.prior.features()));
    costPerFeature = shrinkage.cost() / Math.max(1, fit.prior.used().length);
  }

  @Override
  public Ridge ridge(Fit fit, ChoiceRows rows) {
    Prior prior = fit.prior;
    double[] features = new double[prior.features().length];
    for (int i : prior.used()) {
      features[i] = Math.pow(rows.features.unit(i), 2) / prior.features()[i];
    }
    double[] attributes = new double[prior.attributes().length];
    for (int a = 0; a < attributes.length; a++) {
      double variance = prior.attributes()[a];
      attributes[a] =
          Math.pow(rows.attributes.unit(a), 2)
              / (variance > 0 ? variance : FIRST_ATTRIBUTE_VARIANCE);
    }
    return new Ridge(
        features,
        Arrays.stream(Matrices.diagonal(prior.factors())).map(share -> 1 / share).toArray(),
        attributes,
        Matrices.power(prior.items(), -1),
        Matrices.bordered(
            1 / OUTSIDE_INTERCEPT_VARIANCE,
            Matrices.scaled(1 / OUTSIDE_LOADING_VARIANCE, CommonOps_DDRM.identity(fit.rank()))));
  }

  @Override
  public Term term(Ridge ridge, ChoiceRows rows) {
    return ridge;
  }

  @Override
  public Blur blur(Posterior posterior, Curvature rows) {
    return posterior.blur(rows);
  }

  @Override
  public double[] review(Fit fit, Posterior posterior, ChoiceRows rows) {
    double[] worth =
        IntStream.range(0, fit.rank()).mapToDouble(k -> worth(fit, posterior, k)).toArray();
    fit.prior =
        new Prior(
            fit.prior.features(),
            factorCovariance(fit, posterior),
            itemCovariance(fit, posterior),
            attributeVariances(fit, posterior, rows.attributes));
    return worth;
  }

  private static DMatrixRMaj factorCovariance(Fit fit, Posterior posterior) {
    DMatrixRMaj u = fit.point.u();
    DMatrixRMaj weighted = u.copy();
    double[] freedom = new double[fit.rank()];
    Arrays.fill(freedom, 1e-9);
    for (int i : fit.prior.used()) {
      for (int k = 0; k < freedom.length; k++) {
        weighted.set(i, k, u.get(i, k) * posterior.ridge.features()[i]);
        freedom[k] += posterior.data.features().diagonal()[i] * posterior.featureVariance(i, k);
      }
    }
    return Matrices.congruent(
        Matrices.inner(u, weighted),
        CommonOps_DDRM.diag(Arrays.stream(freedom).map(f -> 1 / Math.sqrt(f)).toArray()));
  }

  private static DMatrixRMaj itemCovariance(Fit fit, Posterior posterior) {
    DMatrixRMaj before = fit.prior.items();
    DMatrixRMaj items = fit.point.items();
    Arrays.fill(items.data, 0, items.numCols, 0);
    IntPredicate known = j -> j != Offers.OUTSIDE && posterior.data.exposure(j) > 0;
    long count = IntStream.range(0, items.numRows).filter(known).count();
    // One imagined item keeps the estimate of a small catalog away from perfect correlations.
    double[] imagined = Arrays.stream(Matrices.diagonal(before)).map(x -> x + 1e-6).toArray();
    imagined[0] = USUAL_INTERCEPT_VARIANCE;
    DMatrixRMaj squares =
        Matrices.plus(Matrices.inner(items, items), 1, CommonOps_DDRM.diag(imagined));
    DMatrixRMaj explained =
        Matrices.plus(
            Matrices.scaled(count + 1.0, before),
            -1,
            posterior.itemCovariances(j -> known.test(j) ? 1 : 0));
    DMatrixRMaj whitening = Matrices.power(before, -0.5);
    DMatrixRMaj freedom = Matrices.congruent(explained, whitening);
    DMatrixRMaj step =
        Matrices.times(
            Matrices.times(whitening, Matrices.power(freedom, -0.5)), Matrices.power(before, 0.5));
    return Matrices.congruent(squares, step);
  }

  /** One variance for each number, and one for all the levels of a string. */
  private static double[] attributeVariances(Fit fit, Posterior posterior, ColumnView view) {
    double[] effects = fit.point.attributes();
    double[] squares = new double[effects.length];
    double[] freedom = new double[effects.length];
    for (int a = 0; a < effects.length; a++) {
      int field = view.names().field(a);
      squares[field] += Math.pow(effects[a] * view.unit(a), 2);
      freedom[field] +=
          Math.max(0, 1 - posterior.ridge.attributes()[a] * posterior.attributeVariance(a));
    }
    // A trace of the first guess lets an attribute that looked useless come back.
    double trace = 1e-4;
    return IntStream.range(0, effects.length)
        .map(view.names()::field)
        .mapToDouble(f -> (squares[f] + trace * FIRST_ATTRIBUTE_VARIANCE) / (freedom[f] + trace))
        .toArray();
  }

  /**
   * What a factor adds to the bound: the evidence for one side, given the other, less the other's
   * divergence from its prior. The two ways agree on the window. A summary can keep a stale belief
   * about one side, so the factor must pass both; the items' blocks can miss half of the gain.
   */
  private double worth(Fit fit, Posterior posterior, int k) {
    Shape shape = fit.point.shape();
    double[] values = fit.point.values();
    Side features = new Side();
    double naming = 0;
    for (int i : fit.prior.used()) {
      int at = shape.feature(i);
      double precision = posterior.ridge.features()[i] * posterior.ridge.factors()[k];
      features.add(values[at + k], posterior.featureVariance(i, k), precision);
      double squares = Kernels.dot(values, at, values, at, shape.rank()) + Double.MIN_NORMAL;
      naming += costPerFeature * values[at + k] * values[at + k] / squares;
    }
    Side items = new Side();
    for (int j = 0; j < shape.items(); j++) {
      if (posterior.data.exposure(j) > 0) {
        double variance =
            j == Offers.OUTSIDE ? OUTSIDE_LOADING_VARIANCE : fit.prior.items().get(k + 1, k + 1);
        items.add(values[shape.item(j) + k + 1], posterior.itemVariance(j, k + 1), 1 / variance);
      }
    }
    if (!choosesRank) {
      return Math.min(features.fit, items.fit) - 0.01;
    }
    return Math.min(
            features.fit - features.occam - items.divergence,
            2 * items.fit - items.occam - features.divergence)
        - naming;
  }

  /** Sums over the coefficients on one side of a factor. */
  private static final class Side {
    private double fit;
    private double occam;
    private double divergence;

    void add(double mean, double variance, double priorPrecision) {
      double narrowing = -0.5 * Math.log(variance * priorPrecision);
      fit += 0.5 * mean * mean / variance;
      occam += narrowing;
      divergence += narrowing + 0.5 * ((mean * mean + variance) * priorPrecision - 1);
    }
  }
}
