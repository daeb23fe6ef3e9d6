package io.streamwise.stagewise;

import io.streamwise.learn.Work;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Snapshot;
import io.streamwise.regression.Convergence;
import io.streamwise.regression.Fit;
import io.streamwise.regression.FoldTuning;
import io.streamwise.regression.Grid;
import io.streamwise.regression.PathRecorder;
import io.streamwise.regression.Solver;
import io.streamwise.settings.CommonSettings;
import io.streamwise.settings.Settings;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Chooses a point on one target's {@link DualPath} by folds. */
final class DualSolver implements Solver {
  private static final int STEPS_PER_POINT = 20;

  private final Function<Snapshot, Differences> differencesOf;
  private final OptionalDouble givenLambda;
  private final boolean recordsPath;

  DualSolver(Settings settings, Function<Snapshot, Differences> differencesOf) {
    this.differencesOf = differencesOf;
    givenLambda = settings.get(CommonSettings.LAMBDA);
    recordsPath = settings.get(PathRecorder.PATH);
  }

  @Override
  public Fit tune(Snapshot snapshot, Work work) {
    return fitAt(givenLambda.orElseGet(() -> byFolds(snapshot, work)), snapshot, work);
  }

  @Override
  public Fit update(Snapshot snapshot, Fit previous, Work work) {
    return fitAt(previous.tuned(Fit.LAMBDA), snapshot, work);
  }

  private double byFolds(Snapshot snapshot, Work work) {
    Differences differences = differencesOf.apply(snapshot);
    double[] lambdas = rising(new DualPath(snapshot.all(), differences, work), work);
    IntFunction<IntFunction<Coefficients>> paths =
        fold -> {
          DualPath path = new DualPath(snapshot.training().get(fold), differences, work);
          return index -> move(path, lambdas[index], Convergence.ROUGH, work);
        };
    return lambdas[
        FoldTuning.search(snapshot, lambdas.length, lambdas.length, paths, work).index()];
  }

  private Fit fitAt(double lambda, Snapshot snapshot, Work work) {
    Differences differences = differencesOf.apply(snapshot);
    DualPath path = new DualPath(snapshot.all(), differences, work);
    Fit fit = Fit.at(lambda, move(path, lambda, Convergence.FINE, work));
    if (!recordsPath) {
      return fit;
    }
    DualPath whole = new DualPath(snapshot.all(), differences, work);
    PathRecorder recorder = new PathRecorder(snapshot);
    for (double point : rising(whole, work)) {
      recorder.add(point, move(whole, point, Convergence.FINE, work), Map.of());
    }
    return fit.with(recorder.traces());
  }

  private static Coefficients move(DualPath path, double lambda, Convergence until, Work work) {
    return Coefficients.byTarget(
        path.advanceTo(lambda, STEPS_PER_POINT).settle(until, work).beta());
  }

  private static double[] rising(DualPath path, Work work) {
    Grid grid = Grid.down(path.largestLambda(work), 0.75, 1e-5);
    return IntStream.range(0, grid.size()).mapToDouble(grid::reported).sorted().toArray();
  }
}
