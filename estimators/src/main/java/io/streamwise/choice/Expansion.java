package io.streamwise.choice;

import io.streamwise.learn.Work;
import io.streamwise.linalg.Kernels;
import io.streamwise.window.CurvatureSums;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * One pass over some rows that expands their expected loss, the {@link Blur} included, to second
 * order and in every feature. It allocates nothing per row.
 */
final class Expansion {
  /** The most features whose correlations are kept. */
  private static final int CORE = 192;

  /** Features that are not in use fill the core up to this size. */
  private static final int SPARE_CORE = 128;

  private static final double STIFFEST = 1000;

  private final ChoiceRows rows;
  private final Coefficients point;
  private final Blur blur;
  private final Excess excess;
  private final Shape shape;
  private final RowLogit logit;
  private final CurvatureSums features;
  private final double[] gradient;
  private final double[] attributeGradient;
  private final double[] pull;
  private final double[] pulls;
  private final double[][] featureGradient;
  private final double[][] spreads;
  private final double[] scores;
  private final double[] variances;
  private final int[] blocks;
  private final double[] doubt;
  private final double[] probabilities;
  private final DMatrixRMaj loadings;
  private final DMatrixRMaj items;
  private double mass;

  /** With {@link #sharedLoss}, the loss of the rows that have each feature. */
  private final double[] losses;

  private double sharedLoss;

  private Expansion(ChoiceRows rows, Fit fit, int[] core) {
    blur = fit.blur;
    excess = new Excess(blur, fit.point);
    this.rows = rows;
    point = fit.point;
    shape = point.shape();
    int rank = shape.rank();
    logit = new RowLogit(rows, rows.featuresUsedBy(fit.prior), point);
    features = new CurvatureSums(shape.features(), core);
    gradient = new double[shape.size()];
    attributeGradient = new double[shape.attributes()];
    pull = new double[rank];
    pulls = new double[rank];
    losses = new double[shape.features()];
    featureGradient = new double[rank][shape.features()];
    spreads = new double[rank][logit.items.length];
    scores = new double[shape.width()];
    variances = new double[logit.items.length];
    blocks = new int[logit.items.length];
    doubt = new double[shape.width() * shape.width()];
    probabilities = new double[rows.slots.rows()];
    loadings = new DMatrixRMaj(rank, rank);
    items = new DMatrixRMaj(shape.items(), doubt.length);
  }

  /**
   * The expansion at the fit's point.
   *
   * @param itemScores if given, the rows are added to them, and the expansion also keeps
   *     correlations of features that are not yet in use
   */
  static Quadratic of(ChoiceRows rows, Fit fit, ItemScores.@Nullable Sums itemScores, Work work) {
    int[] used = rows.features.densest(fit.prior::uses, CORE);
    int spare = itemScores == null ? 0 : Math.max(0, SPARE_CORE - used.length);
    int[] others = rows.features.densest(i -> !fit.prior.uses(i) && rows.features.recurs(i), spare);
    int[] core = IntStream.concat(Arrays.stream(used), Arrays.stream(others)).sorted().toArray();
    Expansion expansion = new Expansion(rows, fit, core);
    for (int row = 0; row < rows.size(); row++) {
      if (row % 1024 == 0) {
        work.checkpoint();
      }
      expansion.add(row, itemScores);
    }
    return expansion.finish();
  }

  private void add(int row, ItemScores.@Nullable Sums itemScores) {
    double weight = rows.weights[row];
    double loss = weight * logit.score(row);
    logit.addGradient(row, gradient, attributeGradient, pull);
    if (blur.isCharged()) {
      Arrays.fill(doubt, 0);
      excess.add(logit, weight, gradient, doubt, 0);
      Excess.ofScores(doubt, 0, logit.factors, pull);
    }
    double rowMass = addItemCurvature(weight);
    mass += rowMass;
    addLoadingCovariance(weight);
    int length = rows.features.read(row);
    int[] columns = rows.features.columns();
    double[] values = rows.features.values();
    features.add(columns, values, length, rowMass);
    addFeatureGradient(columns, values, length);
    if (rows.features.isFull()) {
      sharedLoss += loss;
    } else {
      for (int e = 0; e < length; e++) {
        losses[columns[e]] += loss;
      }
    }
    if (itemScores != null) {
      itemScores.add(columns, values, length, logit, weight);
    }
    if (probabilities.length > 0) {
      int start = rows.offers.start(row);
      System.arraycopy(
          logit.probabilities, 0, probabilities, start, rows.offers.start(row + 1) - start);
    }
  }

  /** Adds p(1 − p) (1, f)(1, f)' to each alternative's lower triangle; returns Σ p(1 − p). */
  private double addItemCurvature(double weight) {
    int width = shape.width();
    scores[0] = 1;
    System.arraycopy(logit.factors, 0, scores, 1, width - 1);
    double sum = 0;
    for (int s = 0; s < logit.size; s++) {
      variances[s] = weight * logit.probabilities[s] * (1 - logit.probabilities[s]);
      blocks[s] = logit.items[s] * width * width;
      sum += variances[s];
    }
    double[] sums = items.data;
    for (int k = 0; k < width; k++) {
      for (int l = 0; l <= k; l++) {
        double product = scores[k] * scores[l];
        for (int s = 0, at = k * width + l; s < logit.size; s++) {
          sums[blocks[s] + at] += product * variances[s];
        }
      }
    }
    return sum;
  }

  /** Adds the covariance of v under the row's probabilities, to the lower triangle. */
  private void addLoadingCovariance(double weight) {
    double[] values = point.values();
    double[] chances = logit.probabilities;
    for (int k = 0; k < spreads.length; k++) {
      double[] spread = spreads[k];
      double mean = 0;
      for (int s = 0; s < logit.size; s++) {
        spread[s] = values[shape.item(logit.items[s]) + 1 + k];
        mean += chances[s] * spread[s];
      }
      for (int s = 0; s < logit.size; s++) {
        spread[s] -= mean;
      }
      for (int l = 0; l <= k; l++) {
        double sum = 0;
        for (int s = 0; s < logit.size; s++) {
          sum += chances[s] * spread[s] * spreads[l][s];
        }
        loadings.data[k * spreads.length + l] += weight * sum;
      }
    }
  }

  private void addFeatureGradient(int[] columns, double[] values, int length) {
    for (int k = 0; k < pull.length; k++) {
      pulls[k] += pull[k];
      double[] sums = featureGradient[k];
      if (rows.features.isFull()) {
        Kernels.axpy(pull[k], values, sums);
      } else {
        for (int e = 0; e < length; e++) {
          sums[columns[e]] += pull[k] * values[e];
        }
      }
    }
  }

  private Quadratic finish() {
    double[] offsets = rows.features.offsets();
    for (int k = 0; k < shape.rank(); k++) {
      for (int i = 0; i < shape.features(); i++) {
        gradient[shape.feature(i) + k] = featureGradient[k][i] - offsets[i] * pulls[k];
      }
    }
    Algebra.mirror(loadings.data, shape.rank());
    Algebra.mirror(items.data, shape.width());
    System.arraycopy(attributeGradient, 0, gradient, shape.attribute(0), shape.attributes());
    Curvature curvature =
        new Curvature(
            features.about(offsets),
            loadings,
            mass,
            items,
            AttributeCurvature.of(rows, probabilities));
    Curvature extra = blur.curvature(curvature, shape);
    CommonOps_DDRM.addEquals(loadings, extra.loadings());
    CommonOps_DDRM.addEquals(items, extra.items());
    Coefficients slope = new Coefficients(shape, gradient);
    stiffen(curvature, slope.u());
    return new Quadratic(point, slope, curvature);
  }

  /**
   * A rare feature seen in a surprising row has a steep slope and little curvature, and its
   * parabola would promise to gain more than those rows have to lose. Raises it until it does not.
   */
  private void stiffen(Curvature curvature, DMatrixRMaj slopes) {
    DMatrixRMaj steps = Algebra.times(slopes, Algebra.power(curvature.perMass(loadings), -1));
    double[] diagonal = curvature.features().diagonal();
    for (int i = 0; i < diagonal.length; i++) {
      int at = shape.feature(i);
      double squares = Kernels.dot(slopes.data, at, steps.data, at, shape.rank());
      double loss = losses[i] + sharedLoss;
      if (loss > 0 && diagonal[i] > 0 && squares > 2 * loss * diagonal[i]) {
        diagonal[i] = Math.min(STIFFEST * diagonal[i], squares / (2 * loss));
      }
    }
  }
}
