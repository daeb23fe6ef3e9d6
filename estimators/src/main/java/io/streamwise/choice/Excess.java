package io.streamwise.choice;

import io.streamwise.linalg.Kernels;
import io.streamwise.window.SparseBuffer;
import java.util.List;

/**
 * The excess loss that a {@link Blur} brings to a row, with the row's probabilities held. In the
 * factor scores f it is ½ (1, f)' D (1, f), where the row's <em>doubt</em> D is the sum of its
 * alternatives' covariances, each weighted by p(1 − p).
 */
final class Excess {
  private final double[] covariances;
  private final Shape shape;

  /** Each item's row times the covariance of the factor scores' errors. */
  private final double[] doubted;

  Excess(Blur blur, Coefficients point) {
    covariances = blur.items().data;
    shape = point.shape();
    doubted = Algebra.times(point.items(), Algebra.bordered(0, blur.factors())).data;
  }

  /** The loss of the rows and their excess near the fit's point, over the features in use. */
  static List<Term> withLoss(ChoiceRows rows, Fit fit, Curvature loss) {
    SparseBuffer features = rows.featuresUsedBy(fit.prior);
    if (!fit.blur.isCharged()) {
      return List.of(new WindowLoss(rows, features, new double[0]));
    }
    Shape shape = fit.point.shape();
    Excess excess = new Excess(fit.blur, fit.point);
    RowLogit logit = new RowLogit(rows, features, fit.point);
    Coefficients onV = Coefficients.zero(shape);
    int size = shape.width() * shape.width();
    double[] doubts = new double[Math.multiplyExact(rows.size(), size)];
    for (int row = 0; row < rows.size(); row++) {
      logit.score(row);
      excess.add(logit, rows.weights[row], onV.values(), doubts, row * size);
    }
    // Twice the items' own blocks is never below the true curvature, so a step cannot overshoot.
    Curvature blocks = fit.blur.curvature(loss, shape);
    Curvature bound =
        blocks.with(blocks.loadings().createLike(), Algebra.scaled(2, blocks.items()));
    return List.of(new WindowLoss(rows, features, doubts), new Quadratic(fit.point, onV, bound));
  }

  /** Adds the row's gradient in V to {@code gradient}, and its doubt to {@code doubts}. */
  void add(RowLogit logit, double weight, double[] gradient, double[] doubts, int from) {
    int width = shape.width();
    int size = width * width;
    double[] chances = logit.probabilities;
    for (int s = 0; s < logit.size; s++) {
      double variance = weight * chances[s] * (1 - chances[s]);
      Kernels.axpy(variance, covariances, logit.items[s] * size, doubts, from, size);
    }
    int first = shape.item(0);
    for (int k = 1; k < width; k++) {
      double mean = 0;
      for (int s = 0; s < logit.size; s++) {
        mean += chances[s] * doubted[logit.items[s] * width + k];
      }
      for (int s = 0; s < logit.size; s++) {
        int at = logit.items[s] * width + k;
        gradient[first + at] += weight * chances[s] * (doubted[at] - mean);
      }
    }
  }

  /** The excess at some factor scores, but for a constant. Adds its gradient to {@code pull}. */
  static double ofScores(double[] doubts, int from, double[] factors, double[] pull) {
    double excess = 0;
    for (int k = 0; k < factors.length; k++) {
      int at = from + (k + 1) * (factors.length + 1);
      double curved = 0;
      for (int l = 0; l < factors.length; l++) {
        curved += doubts[at + 1 + l] * factors[l];
      }
      pull[k] += doubts[at] + curved;
      excess += factors[k] * (doubts[at] + 0.5 * curved);
    }
    return excess;
  }
}
