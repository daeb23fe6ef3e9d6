package io.streamwise.choice;

import io.streamwise.choice.Solver.Budget;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Estimator;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.settings.Settings;
import io.streamwise.state.StateReader;
import io.streamwise.state.StateWriter;
import org.jspecify.annotations.Nullable;

/** Decides how much fitting each solve and each full window gets, and holds the warm start. */
final class Sfgd implements Estimator<ChoiceStatistics> {
  private static final int FORMAT = 1;

  /** Factors are looked for, and the prior retuned, when this share of the rows is new. */
  private static final double NEW_SHARE = 0.25;

  private final Tuning tuning;

  /** The latest fit, or null if that is the statistics' own. */
  private @Nullable Fit fit;

  /** The number of rows absorbed at the last search for factors. */
  private long searched;

  /** The weight that may still be summarised by Newton steps alone. */
  private double credit;

  Sfgd(Settings settings) {
    tuning = Tuning.of(settings);
  }

  @Override
  public Estimate advance(ChoiceStatistics statistics, Effort effort, Work work) {
    Budget budget;
    if (effort == Effort.THOROUGH) {
      budget = tuning.lambda().isPresent() ? Budget.EXACT : Budget.FULL;
    } else {
      boolean due = statistics.seen() - searched >= NEW_SHARE * statistics.size();
      budget = due ? Budget.SEARCH : Budget.STEP;
    }
    ChoiceRows rows = statistics.rows(statistics.size());
    Fit next = latest(statistics).copy();
    Posterior posterior = new Solver(rows, next, tuning, work).solve(budget);
    Estimate estimate = new Publisher(rows, next, posterior).estimate(tuning);
    fit = next;
    searched = budget.searches() > 0 ? statistics.seen() : searched;
    return estimate;
  }

  @Override
  public void makeRoom(ChoiceStatistics statistics, Work work) {
    ChoiceRows oldest = statistics.rows(statistics.surplus());
    Fit next = latest(statistics).copy();
    if (credit > 0 && new Solver(oldest, next, tuning, work).summarise(true)) {
      credit -= oldest.weight();
    } else {
      next = latest(statistics).copy();
      new Solver(statistics.rows(statistics.size()), next, tuning, work).solve(Budget.SEARCH);
      boolean calm = new Solver(oldest, next, tuning, work).summarise(false);
      credit = calm ? NEW_SHARE * oldest.features.weight() - oldest.weight() : 0;
      searched = statistics.seen();
    }
    statistics.retire(oldest, next, work);
    fit = null;
  }

  private Fit latest(ChoiceStatistics statistics) {
    return fit == null ? statistics.base() : fit;
  }

  @Override
  public long footprint() {
    return fit == null ? 0 : fit.footprint();
  }

  @Override
  public void write(StateWriter out) {
    out.version(FORMAT).putLong(searched).putDouble(credit).putBoolean(fit != null);
    if (fit != null) {
      fit.write(out);
    }
  }

  @Override
  public void read(StateReader in) {
    in.version("sfgd", FORMAT);
    searched = in.getLong();
    credit = in.getDouble();
    fit = in.getBoolean() ? Fit.read(in) : null;
  }
}
