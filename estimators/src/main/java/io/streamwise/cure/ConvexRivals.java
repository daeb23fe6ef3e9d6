package io.streamwise.cure;

import io.streamwise.learn.Work;
import io.streamwise.linalg.Matrices;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.moments.Snapshot;
import io.streamwise.regression.Convergence;
import io.streamwise.regression.Fit;
import io.streamwise.regression.FoldTuning;
import io.streamwise.regression.FoldTuning.Score;
import io.streamwise.regression.GramLasso;
import io.streamwise.regression.Grid;
import io.streamwise.regression.LeastSquares;
import io.streamwise.regression.RowLasso;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Fits for signals that a few sparse layers describe badly, and the initial estimates of parallel
 * pursuit. None is from the paper, except reduced-rank regression.
 *
 * @param rank the rank to keep, or empty to choose it by folds
 */
record ConvexRivals(Snapshot snapshot, OptionalInt rank, Work work) {
  private static final String RANK = "rank";
  private static final int PATIENCE = 3;

  /** The multitask lasso, cut to its leading principal layers. */
  Rival rowSparse() {
    Problem all = snapshot.all();
    Grid grid = Grid.down(RowLasso.largestLambda(all), 0.75, 1e-4);
    Score best = alongGrid(grid, RowLasso::solve);
    int index = best.index();
    List<Coefficients> uncut = best.fits();
    best = cut(uncut);
    // Cutting the rank removes noise too, so a lighter penalty may now be better.
    while (index > 0 && index + 1 < grid.size() && best.index() < all.targets()) {
      uncut = step(uncut, grid.at(index + 1));
      Score lighter = cut(uncut);
      if (!(lighter.error() < best.error())) {
        break;
      }
      best = lighter;
      index++;
    }
    int last = index;
    int kept = best.index();
    return new Rival(
        Rival.Kind.ROW_SPARSE,
        best,
        () -> ranked(grid.reported(last), onAll(grid, last, RowLasso::solve), kept));
  }

  /** A lasso for each target, with one λ. */
  Rival lasso() {
    Grid grid = Grid.down(GramLasso.largestLambda(snapshot.all()), 0.75, 1e-4);
    Score best = alongGrid(grid, GramLasso::each);
    return new Rival(
        Rival.Kind.LASSO,
        best,
        () -> Fit.at(grid.reported(best.index()), onAll(grid, best.index(), GramLasso::each)));
  }

  Rival reducedRank() {
    Score best = cut(snapshot.training().stream().map(this::leastSquares).toList());
    return new Rival(Rival.Kind.REDUCED_RANK, best, () -> reducedRank(best.index()));
  }

  Fit reducedRank(int kept) {
    return ranked(0, leastSquares(snapshot.all()), kept);
  }

  /** Another rival's fits, cut to their leading principal layers. */
  Rival cut(Rival uncut) {
    Score best = cut(uncut.score().fits());
    Supplier<Fit> fit =
        () -> {
          Fit whole = uncut.fit().get();
          return ranked(whole.tuned(Fit.LAMBDA), whole.coefficients(), best.index());
        };
    return new Rival(uncut.kind(), best, fit);
  }

  /** Follows new rows with a fit of one of these kinds. */
  Fit update(Rival.Kind kind, Fit previous) {
    double lambda = previous.tuned(Fit.LAMBDA);
    Problem all = snapshot.all();
    Coefficients start = previous.coefficients();
    if (kind == Rival.Kind.LASSO) {
      return Fit.at(lambda, GramLasso.each(all, lambda, start, Convergence.ROUGH, work));
    }
    int kept = (int) previous.tuned(RANK);
    return lambda == 0
        ? reducedRank(kept)
        : ranked(lambda, RowLasso.solve(all, lambda, start, Convergence.ROUGH, work), kept);
  }

  private interface Descent {
    Coefficients solve(
        Problem problem, double lambda, Coefficients start, Convergence until, Work work);
  }

  private Score alongGrid(Grid grid, Descent descent) {
    return FoldTuning.search(
        snapshot,
        grid.size(),
        PATIENCE,
        fold -> warmPath(snapshot.training().get(fold), grid, descent),
        work);
  }

  private Coefficients onAll(Grid grid, int last, Descent descent) {
    return warmPath(snapshot.all(), grid, descent).apply(last);
  }

  private IntFunction<Coefficients> warmPath(Problem problem, Grid grid, Descent descent) {
    return grid.walk(
        Coefficients.zero(problem),
        (lambda, last) -> descent.solve(problem, lambda, last, Convergence.ROUGH, work));
  }

  private List<Coefficients> step(List<Coefficients> fits, double lambda) {
    List<Problem> training = snapshot.training();
    return IntStream.range(0, fits.size())
        .mapToObj(
            f -> RowLasso.solve(training.get(f), lambda, fits.get(f), Convergence.ROUGH, work))
        .toList();
  }

  /** With fewer rows than features, a trace of ridge picks the solution of least norm. */
  private Coefficients leastSquares(Problem problem) {
    double scale = Matrices.maxAbs(problem.gram().diagonal());
    return LeastSquares.ridge(
        problem, problem.rows() > problem.features() ? 0 : 1e-8 * scale, work);
  }

  /** The best rank for each fold's fit, as the score's index. */
  private Score cut(List<Coefficients> fits) {
    int full = snapshot.all().targets();
    IntFunction<IntFunction<Coefficients>> ranks =
        fold -> {
          Coefficients layers =
              LeastSquares.principalLayers(snapshot.training().get(fold), fits.get(fold), work);
          return kept -> layers.keep(a -> a < kept);
        };
    if (rank.isPresent()) {
      int kept = Math.min(full, rank.getAsInt());
      return FoldTuning.score(snapshot, kept, fold -> ranks.apply(fold).apply(kept));
    }
    Score uncut = FoldTuning.score(snapshot, full, fits::get);
    Score best =
        FoldTuning.search(snapshot, Math.min(full, Cure.MOST_LAYERS + 1), PATIENCE, ranks, work);
    return uncut.error() < best.error() ? uncut : best;
  }

  private Fit ranked(double lambda, Coefficients fit, int kept) {
    Coefficients layers = LeastSquares.principalLayers(snapshot.all(), fit, work);
    return Fit.at(lambda, layers.keep(a -> a < kept)).with(RANK, kept);
  }
}
