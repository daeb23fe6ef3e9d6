package io.streamwise.network;

import io.streamwise.learn.Method;
import io.streamwise.learn.Work;
import io.streamwise.moments.Moments;
import io.streamwise.moments.Snapshot;
import io.streamwise.regression.Fit;
import io.streamwise.regression.MomentEstimator;
import io.streamwise.regression.PooledSolver;
import io.streamwise.settings.Setting;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiFunction;

/**
 * The methods of Yuan, "On the structured manifold optimization: reduced-rank and positive definite
 * matrix estimation", chapter 3, over features and targets together.
 *
 * <p>An estimate is a point on a path and not an optimum. Continuing from an old one would only add
 * edges, so every update starts afresh.
 */
public final class Networks implements PooledSolver {
  private static final Setting<OptionalInt> CLUSTERS =
      Setting.autoInteger("clusters", 1, 10_000, "Number of clusters; auto is by BIC.");

  public static final Method<Moments> PRECISION =
      MomentEstimator.method(
          "greedy-precision",
          "Which features and targets depend on each other given all the rest.",
          List.of(),
          settings -> new Networks(Networks::precision));

  public static final Method<Moments> COVARIANCE =
      MomentEstimator.method(
          "greedy-covariance",
          "A sparse covariance matrix of features and targets that is positive definite.",
          List.of(),
          settings -> new Networks(Networks::covariance));

  public static final Method<Moments> CLUSTER =
      MomentEstimator.method(
          "graph-cluster",
          "Clusters of features and targets, each independent of the others.",
          List.of(CLUSTERS),
          settings -> new Networks((all, work) -> cluster(all, settings.get(CLUSTERS), work)));

  private final BiFunction<Variables, Work, Fit> estimator;

  private Networks(BiFunction<Variables, Work, Fit> estimator) {
    this.estimator = estimator;
  }

  @Override
  public boolean needsFeatures() {
    return false;
  }

  @Override
  public Fit tune(Snapshot snapshot, Work work) {
    return estimator.apply(Variables.of(snapshot), work);
  }

  @Override
  public Fit update(Snapshot snapshot, Fit previous, Work work) {
    return tune(snapshot, work);
  }

  private static Fit precision(Variables all, Work work) {
    return all.byPrecision(new PrecisionPath(all.correlations()).best(rows(all), work), new int[0]);
  }

  private static Fit covariance(Variables all, Work work) {
    return all.byCovariance(new CovariancePath(all.correlations()).best(rows(all), work));
  }

  private static Fit cluster(Variables all, OptionalInt count, Work work) {
    Clusters clusters = Clusters.of(all.correlations(), rows(all), count, work);
    return all.byPrecision(clusters.precision(all.correlations()), clusters.labels());
  }

  private static double rows(Variables all) {
    return all.snapshot().all().rows();
  }
}
