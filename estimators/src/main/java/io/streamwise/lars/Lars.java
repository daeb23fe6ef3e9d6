package io.streamwise.lars;

import io.streamwise.data.BadInputException;
import io.streamwise.learn.Method;
import io.streamwise.learn.Work;
import io.streamwise.linalg.Matrices;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Moments;
import io.streamwise.moments.Problem;
import io.streamwise.moments.Response;
import io.streamwise.moments.Snapshot;
import io.streamwise.regression.Convergence;
import io.streamwise.regression.Fit;
import io.streamwise.regression.FoldTuning;
import io.streamwise.regression.GramLasso;
import io.streamwise.regression.Grid;
import io.streamwise.regression.LeastSquares;
import io.streamwise.regression.MomentEstimator;
import io.streamwise.regression.PathRecorder;
import io.streamwise.regression.PerTarget;
import io.streamwise.regression.Solver;
import io.streamwise.settings.CommonSettings;
import io.streamwise.settings.Setting;
import io.streamwise.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.IntFunction;

/** The method {@code lars}, for one target: a {@link LarsPath} and the choice of a point on it. */
public final class Lars implements Solver {
  private enum Criterion {
    AUTO,
    CP,
    FOLDS
  }

  private static final Setting<LarsPath.Variant> VARIANT =
      Setting.oneOf("variant", LarsPath.Variant.LASSO, "Which of the three paths to follow.");
  private static final Setting<Boolean> POSITIVE =
      Setting.flag("positive", false, "Allow no negative coefficient.");
  private static final Setting<Criterion> CRITERION =
      Setting.oneOf(
          "criterion",
          Criterion.AUTO,
          "What chooses lambda; auto is Cp given over twice as many rows as features, else folds.");

  public static final Method<Moments> METHOD =
      MomentEstimator.method(
          "lars",
          "The exact lasso, least angle or stagewise path of each target, with Cp.",
          List.of(VARIANT, POSITIVE, CommonSettings.LAMBDA, CRITERION, PathRecorder.PATH),
          settings -> new PerTarget(new Lars(settings)));

  /** Coordinate descent that needs more sweeps than this is slower than the path. */
  private static final Convergence WARM = new Convergence(1e-9, 50);

  private static final int PATIENCE = 12;

  private final LarsPath.Variant variant;
  private final boolean positive;
  private final Criterion criterion;
  private final OptionalDouble givenLambda;
  private final boolean recordsPath;

  private Lars(Settings settings) {
    variant = settings.get(VARIANT);
    positive = settings.get(POSITIVE);
    criterion = settings.get(CRITERION);
    givenLambda = settings.get(CommonSettings.LAMBDA);
    recordsPath = settings.get(PathRecorder.PATH);
    if (positive && variant == LarsPath.Variant.LAR) {
      throw new BadInputException("positive needs the variant lasso or stagewise");
    }
  }

  @Override
  public Fit tune(Snapshot snapshot, Work work) {
    Problem all = snapshot.all();
    boolean byCp =
        switch (criterion) {
          case AUTO -> all.rows() > 2 * all.features() + 10;
          case CP -> all.rows() > all.features() + 2;
          case FOLDS -> false;
        };
    Fit fit;
    if (givenLambda.isPresent()) {
      fit = fitAt(givenLambda.getAsDouble(), all, work);
    } else {
      fit = byCp ? smallestCp(all, work) : fitAt(byFolds(snapshot, work), all, work);
    }
    return withPath(fit, snapshot, work);
  }

  @Override
  public Fit update(Snapshot snapshot, Fit previous, Work work) {
    double lambda = previous.tuned(Fit.LAMBDA);
    Response response = snapshot.all().response(0);
    double[] beta = previous.coefficients().target(0);
    boolean converged =
        variant == LarsPath.Variant.LASSO
            && !positive
            && GramLasso.solve(response.gram(), response.cross(), lambda, beta, WARM, work);
    Fit fit =
        converged
            ? Fit.at(lambda, Coefficients.byTarget(beta))
            : fitAt(lambda, snapshot.all(), work);
    return withPath(fit, snapshot, work);
  }

  private LarsPath start(Problem problem) {
    return new LarsPath(problem.response(0), variant, positive);
  }

  private Fit fitAt(double lambda, Problem problem, Work work) {
    LarsPath path = start(problem).advanceTo(lambda, work);
    noticeCap(path, work);
    return Fit.at(lambda, Coefficients.byTarget(path.beta()));
  }

  private Fit smallestCp(Problem problem, Work work) {
    MallowsCp cp = MallowsCp.of(problem, work);
    LarsPath path = start(problem);
    Fit best = Fit.at(path.lambda(), Coefficients.byTarget(path.beta()));
    double smallest = cp.at(path);
    while (path.step(0)) {
      work.checkpoint();
      double value = cp.at(path);
      if (value < smallest) {
        smallest = value;
        best = Fit.at(path.lambda(), Coefficients.byTarget(path.beta()));
      }
    }
    noticeCap(path, work);
    return best;
  }

  private double byFolds(Snapshot snapshot, Work work) {
    Grid grid = Grid.down(start(snapshot.all()).lambda(), 0.88, 1e-7);
    IntFunction<IntFunction<Coefficients>> paths =
        fold -> {
          LarsPath path = start(snapshot.training().get(fold));
          return index -> Coefficients.byTarget(path.advanceTo(grid.at(index), work).beta());
        };
    return grid.reported(FoldTuning.search(snapshot, grid.size(), PATIENCE, paths, work).index());
  }

  private Fit withPath(Fit fit, Snapshot snapshot, Work work) {
    if (!recordsPath) {
      return fit;
    }
    Problem all = snapshot.all();
    MallowsCp cp = all.rows() > all.features() + 2 ? MallowsCp.of(all, work) : null;
    PathRecorder recorder = new PathRecorder(snapshot);
    LarsPath path = start(all);
    do {
      work.checkpoint();
      recorder.add(
          path.lambda(),
          Coefficients.byTarget(path.beta()),
          cp == null ? Map.of() : Map.of("cp", cp.at(path)));
    } while (path.step(0));
    return fit.with(recorder.traces());
  }

  private static void noticeCap(LarsPath path, Work work) {
    if (path.isCapped()) {
      work.notice("path-capped", "the path has too many knots, and ends at " + path.lambda());
    }
  }

  /** Equation 4.10, with the number of nonzero coefficients as the degrees of freedom. */
  private record MallowsCp(double rows, double noise) {
    static MallowsCp of(Problem problem, Work work) {
      Coefficients full = LeastSquares.solve(problem, work);
      double freedom = problem.rows() - Matrices.nonzeros(full.u(0)) - 1;
      double error = Math.max(problem.error(full), 1e-14 * problem.variance() + Double.MIN_NORMAL);
      return new MallowsCp(problem.rows(), error * problem.rows() / freedom);
    }

    double at(LarsPath path) {
      return rows * path.error() / noise - rows + 2 * Matrices.nonzeros(path.beta());
    }
  }
}
