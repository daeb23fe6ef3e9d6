package io.streamwise.stagewise;

import io.streamwise.learn.Work;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Moments;
import io.streamwise.moments.Problem;
import io.streamwise.moments.Snapshot;
import io.streamwise.regression.Convergence;
import io.streamwise.regression.Fit;
import io.streamwise.regression.FoldTuning;
import io.streamwise.regression.Grid;
import io.streamwise.regression.LeastSquares;
import io.streamwise.regression.PathRecorder;
import io.streamwise.regression.Solver;
import io.streamwise.settings.CommonSettings;
import io.streamwise.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Follows a {@link StagewisePath} to the point with the least held-out error. Under a given λ it
 * solves the penalised problem instead, which is the one that the path approximates.
 */
final class PrimalSolver implements Solver {
  /** Makes the penalty for each of a snapshot's problems. */
  interface Penalties {
    Function<Problem, Penalty> on(Snapshot snapshot, Work work);
  }

  private static final int PATIENCE = 10;

  private final Penalties penalties;
  private final boolean onCells;
  private final OptionalDouble givenLambda;
  private final OptionalDouble step;
  private final boolean shrunken;
  private final boolean recordsPath;

  PrimalSolver(Settings settings, boolean onCells, Penalties penalties) {
    this.penalties = penalties;
    this.onCells = onCells;
    givenLambda = settings.get(CommonSettings.LAMBDA);
    step = settings.get(Stagewise.STEP);
    shrunken = settings.get(Stagewise.SHRUNKEN);
    recordsPath = settings.get(PathRecorder.PATH);
  }

  @Override
  public Snapshot view(Moments moments, Snapshot.Scaling scaling) {
    return onCells ? Snapshot.ofCells(moments) : Snapshot.of(moments, scaling);
  }

  @Override
  public Fit tune(Snapshot snapshot, Work work) {
    Problem all = snapshot.all();
    Function<Problem, Penalty> penaltyOf = penalties.on(snapshot, work);
    Penalty penalty = penaltyOf.apply(all);
    Fit fit;
    if (givenLambda.isPresent()) {
      fit = exact(givenLambda.getAsDouble(), all, penalty, Coefficients.zero(all), work);
    } else {
      fit = byFolds(snapshot, penaltyOf, work);
    }
    return withPath(fit, snapshot, penalty, work);
  }

  /** Steps on until the gradient is back under λ. The next tuning replays the path from zero. */
  @Override
  public Fit update(Snapshot snapshot, Fit previous, Work work) {
    Problem all = snapshot.all();
    Penalty penalty = penalties.on(snapshot, work).apply(all);
    double lambda = previous.tuned(Fit.LAMBDA);
    Fit fit;
    if (givenLambda.isPresent() || lambda == 0) {
      fit = exact(lambda, all, penalty, previous.coefficients(), work);
    } else {
      StagewisePath path = start(all, penalty).resume(previous.coefficients());
      fit = Fit.at(lambda, penalty.publish(path.advanceTo(lambda, work).beta()));
    }
    return withPath(fit, snapshot, penalty, work);
  }

  private Fit byFolds(Snapshot snapshot, Function<Problem, Penalty> penaltyOf, Work work) {
    Problem all = snapshot.all();
    List<Problem> training = snapshot.training();
    Penalty penalty = penaltyOf.apply(all);
    StagewisePath path = start(all, penalty);
    Grid grid = grid(path);
    IntFunction<IntFunction<Coefficients>> paths =
        fold -> {
          StagewisePath own = start(training.get(fold), penaltyOf.apply(training.get(fold)));
          return index -> Coefficients.byTarget(own.advanceTo(grid.at(index), work).beta());
        };
    FoldTuning.Score best = FoldTuning.search(snapshot, grid.size(), PATIENCE, paths, work);
    // Where little regularisation is wanted, the path's end may be better and out of its reach.
    if (2 * best.index() > grid.size() && all.rows() > all.features()) {
      FoldTuning.Score end =
          FoldTuning.score(snapshot, 0, fold -> LeastSquares.solve(training.get(fold), work));
      if (end.error() < best.error()) {
        return Fit.at(0, LeastSquares.solve(all, work));
      }
    }
    for (int index = 1; index <= best.index(); index++) {
      path.advanceTo(grid.at(index), work);
    }
    return Fit.at(grid.reported(best.index()), penalty.publish(path.beta()));
  }

  private static Fit exact(
      double lambda, Problem problem, Penalty penalty, Coefficients start, Work work) {
    return Fit.at(
        lambda,
        lambda == 0
            ? LeastSquares.solve(problem, work)
            : penalty.minimise(lambda, start, Convergence.FINE, work));
  }

  private StagewisePath start(Problem problem, Penalty penalty) {
    return new StagewisePath(problem, penalty, step, shrunken);
  }

  private static Grid grid(StagewisePath unstarted) {
    return Grid.down(unstarted.lambda(), 0.85, 1e-5);
  }

  private Fit withPath(Fit fit, Snapshot snapshot, Penalty penalty, Work work) {
    if (!recordsPath) {
      return fit;
    }
    StagewisePath path = start(snapshot.all(), penalty);
    Grid grid = grid(path);
    PathRecorder recorder = new PathRecorder(snapshot);
    for (int index = 0; index < grid.size(); index++) {
      path.advanceTo(grid.at(index), work);
      recorder.add(path.lambda(), Coefficients.byTarget(path.beta()), Map.of());
    }
    return fit.with(recorder.traces());
  }
}
