package io.streamwise.regression;

import io.streamwise.learn.Work;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.moments.Snapshot;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * A lasso for each target with one λ chosen by folds: the first stage of several methods.
 *
 * @param score the fits on the training sets, and their held-out error
 * @param fit the fit on all rows
 */
public record LassoPilot(double lambda, FoldTuning.Score score, Coefficients fit) {
  public static LassoPilot of(Snapshot snapshot, Work work) {
    Grid grid = Grid.down(GramLasso.largestLambda(snapshot.all()), 0.7, 1e-5);
    Function<Problem, IntFunction<Coefficients>> path =
        problem ->
            grid.walk(
                Coefficients.zero(problem),
                (lambda, last) -> GramLasso.each(problem, lambda, last, Convergence.ROUGH, work));
    FoldTuning.Score best =
        FoldTuning.search(
            snapshot, grid.size(), 2, fold -> path.apply(snapshot.training().get(fold)), work);
    return new LassoPilot(
        grid.reported(best.index()), best, path.apply(snapshot.all()).apply(best.index()));
  }
}
