package io.streamwise.choice;

import io.streamwise.learn.Work;
import io.streamwise.linalg.Kernels;
import io.streamwise.window.ColumnView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * Looks for further factors among the leading singular pairs of the residual gradient, outside the
 * span of the present ones. Rows and columns are weighted by their curvature, so that under noise a
 * pair's squared score is at most about (√features + √items)², and pairs are judged against that.
 */
final class FactorSearch {
  private static final int ITERATIONS = 10;

  /** Added to curvatures, in rows, so that a rare item or feature cannot lead by one event. */
  private static final double SMOOTHING = 2;

  /** Keeps a tiny problem from passing by chance. */
  private static final double MARGIN = 4;

  /** Where a factor's features may come from. */
  private enum Support {
    USED,
    ALL,
    STRONGEST
  }

  private record Pair(double[] u, double[] v, double slope, double edge) {
    double promise() {
      return slope * slope / edge;
    }
  }

  private final ChoiceRows rows;
  private final Fit fit;
  private final Work work;
  private final Curvature all;
  private final ResidualGradient gradient;
  private final boolean scoresCoverUsed;
  private final Subspace factors;
  private final Subspace loadings;
  private final double[] exposures;
  private final double itemFreedom;
  private final UniformRandomProvider random;

  FactorSearch(ChoiceRows rows, Fit fit, long seed, Work work) {
    this.rows = rows;
    this.fit = fit;
    this.work = work;
    ItemScores.Sums sums = new ItemScores.Sums(fit.scores, rows, fit.prior);
    all = fit.summary.curvature().plus(Expansion.of(rows, fit, sums, work).curvature());
    ItemScores scores = sums.finish();
    gradient = new ResidualGradient(rows, fit, scores);
    scoresCoverUsed = fit.prior.used().length <= scores.features().length;
    exposures = IntStream.range(0, all.items().numRows).mapToDouble(all::exposure).toArray();
    itemFreedom = Arrays.stream(exposures).map(c -> Math.min(1, c / SMOOTHING)).sum();
    factors = new Subspace(u -> all.features().times(DMatrixRMaj.wrap(u.length, 1, u)).data);
    loadings = new Subspace(v -> byItem(j -> exposures[j] * v[j]));
    loadings.add(byItem(j -> 1));
    DMatrixRMaj u = fit.point.u();
    DMatrixRMaj items = fit.point.items();
    for (int k = 0; k < fit.rank(); k++) {
      factors.add(Matrices.column(u, k));
      loadings.add(Matrices.column(items, k + 1));
    }
    random = RandomSource.XO_RO_SHI_RO_128_PP.create(seed);
  }

  /**
   * Adds a factor to the fit, if one scores above a multiple of what noise would.
   *
   * @param bar the multiple; at 0 any factor will do
   */
  boolean grow(double bar) {
    List<Pair> pairs = new ArrayList<>();
    Pair dense = iterate(byItem(j -> random.nextDouble() - 0.5), Support.ALL, ITERATIONS);
    if (dense != null) {
      pairs.add(dense);
    }
    if (dense != null && bar > 0) {
      Stream.of(
              iterate(dense.v, Support.STRONGEST, ITERATIONS / 2),
              iterate(dense.v, Support.USED, ITERATIONS),
              buying(Support.ALL),
              buying(Support.STRONGEST))
          .filter(Objects::nonNull)
          .forEach(pairs::add);
    }
    pairs.sort(Comparator.comparingDouble(pair -> -pair.promise()));
    for (Pair pair : pairs) {
      // Both sides have length 1, so the Kronecker form puts the curvature at 1 / mass.
      if (pair.promise() * all.mass() > 0.5 * bar) {
        NewFactor factor = new NewFactor(pair.u, pair.v, fit.summary.curvature());
        double curvature = gradient.curvature(pair.u, pair.v) + factor.retiredCurvature();
        if (curvature > 0 && pair.promise() > bar * curvature) {
          add(pair, factor, Math.max(curvature, 0.5 / all.mass()));
          return true;
        }
      }
    }
    return false;
  }

  private void add(Pair pair, NewFactor factor, double curvature) {
    double[] onU = new double[pair.u.length];
    double[] onV = new double[pair.v.length];
    fit.scores.addTimesLoadings(pair.v, onU);
    fit.scores.addTimesFactor(pair.u, onV);
    double kept = Math.max(0.3, 1 - curvature / pair.promise());
    factor.addTo(
        fit,
        rows.features,
        -kept * pair.slope / curvature,
        Math.sqrt(all.mass()),
        factors.deflate(onU),
        loadings.deflate(onV));
    factors.add(pair.u);
    loadings.add(pair.v);
  }

  /** Power iteration. */
  private @Nullable Pair iterate(double[] start, Support support, int iterations) {
    Pair pair = bestFactor(start, support, itemFreedom);
    for (int step = 0; step < iterations && pair != null; step++) {
      work.checkpoint();
      double[] pulls = loadings.deflate(gradient.timesFactor(pair.u, needsWindow(support)));
      double[] v = byItem(j -> exposures[j] > 0 ? pulls[j] / (exposures[j] + SMOOTHING) : 0);
      pair = bestFactor(v, support, itemFreedom);
    }
    return pair;
  }

  /** The factor that only decides whether a customer buys, which has no loadings to pay for. */
  private @Nullable Pair buying(Support support) {
    return rows.hasOutside
        ? bestFactor(byItem(j -> j == Offers.OUTSIDE ? 1 : 0), support, 0)
        : null;
  }

  private boolean needsWindow(Support support) {
    return support != Support.USED || !scoresCoverUsed;
  }

  /** The best u for the part of some loadings that is new. */
  private @Nullable Pair bestFactor(double[] rawLoadings, Support support, double freeLoadings) {
    double[] v = loadings.unitOutside(rawLoadings);
    if (v == null) {
      return null;
    }
    ColumnView view = rows.features;
    double[] pulls = factors.deflate(gradient.timesLoadings(v, needsWindow(support)));
    double[] raw = new double[pulls.length];
    double[] squares = new double[pulls.length];
    double[] freedoms = new double[pulls.length];
    for (int i = 0; i < raw.length; i++) {
      if (support == Support.USED ? fit.prior.uses(i) : view.varies(i)) {
        double curvature = all.features().diagonal()[i];
        double smoothed = curvature + SMOOTHING * view.unit(i) * view.unit(i);
        raw[i] = pulls[i] / smoothed;
        squares[i] = raw[i] * pulls[i] * all.mass();
        freedoms[i] = Math.min(1, 2 * curvature / smoothed);
      }
    }
    double freedom = Arrays.stream(freedoms).sum();
    if (support == Support.STRONGEST) {
      freedom = keepStrongest(raw, squares, freedom);
    }
    double[] u = factors.unitOutside(raw);
    if (u == null) {
      return null;
    }
    double root =
        Math.sqrt(Math.max(1, freedom - factors.dimension()))
            + Math.sqrt(Math.max(0, freeLoadings - loadings.dimension()));
    return new Pair(u, v, Kernels.dot(u, pulls), root * root + MARGIN);
  }

  /** Zeroes what lies below the universal threshold, and returns the freedom that is left. */
  private static double keepStrongest(double[] u, double[] squares, double freedom) {
    double threshold = Math.min(2 * Math.log(1 + freedom), Arrays.stream(squares).max().orElse(0));
    int kept = 0;
    for (int i = 0; i < u.length; i++) {
      u[i] = squares[i] >= threshold ? u[i] : 0;
      kept += u[i] == 0 ? 0 : 1;
    }
    return kept * (1 + 2 * Math.log(Math.max(1, freedom / Math.max(1, kept))));
  }

  private double[] byItem(IntToDoubleFunction value) {
    return IntStream.range(0, exposures.length).mapToDouble(value).toArray();
  }
}
