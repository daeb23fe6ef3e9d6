package io.streamwise.choice;

import io.streamwise.choice.Solver.Budget;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Estimator;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.settings.Settings;
import io.streamwise.state.StateReader;
import io.streamwise.state.StateWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decides how much fitting each solve and each full window gets, and holds the warm start. */
final class Sfgd implements Estimator<ChoiceStatistics> {
  private static final int FORMAT = 1;

  /** Factors are looked for, and the prior retuned, when this share of the rows is new. */
  private static final double NEW_SHARE = 0.25;

  private final Tuning tuning;

  /** The latest fit, or null if that is the statistics' own. */
  private @Nullable Fit fit;

  /** The number of rows absorbed at which the next search for factors is due. */
  private long nextSearch;

  /** Whether the last rows to be summarised asked for no more than a small step. */
  private boolean calm;

  Sfgd(Settings settings) {
    tuning = Tuning.of(settings);
  }

  @Override
  public Estimate advance(ChoiceStatistics statistics, Effort effort, Work work) {
    Budget budget = statistics.seen() >= nextSearch ? Budget.SEARCH : Budget.STEP;
    if (effort == Effort.THOROUGH) {
      budget = tuning.lambda().isPresent() ? Budget.EXACT : Budget.FULL;
    }
    ChoiceRows rows = statistics.rows(statistics.size());
    Fit next = latest(statistics).copy();
    Posterior posterior = new Solver(rows, next, tuning, work).solve(budget);
    Estimate estimate = new Publisher(rows, next, posterior).estimate(tuning);
    fit = next;
    nextSearch = budget.searches() > 0 ? searchAfter(rows, statistics) : nextSearch;
    return estimate;
  }

  /**
   * Summarises the oldest rows. In a settled model that is one pass and one Newton step. Otherwise
   * the whole window is fitted first, so that they are expanded about a good point.
   */
  @Override
  public void makeRoom(ChoiceStatistics statistics, Work work) {
    ChoiceRows oldest = statistics.rows(statistics.surplus());
    boolean due = statistics.seen() >= nextSearch;
    Fit next = latest(statistics).copy();
    if (due || !calm || !new Solver(oldest, next, tuning, work).summarise(true)) {
      // A settled model that has just been surprised may need a new factor.
      boolean search = due || calm;
      ChoiceRows rows = statistics.rows(statistics.size());
      next = latest(statistics).copy();
      new Solver(rows, next, tuning, work).solve(search ? Budget.SEARCH : Budget.STEP);
      calm = new Solver(oldest, next, tuning, work).summarise(false);
      nextSearch = search ? searchAfter(rows, statistics) : nextSearch;
    }
    statistics.retire(oldest, next, work);
    fit = null;
  }

  private static long searchAfter(ChoiceRows rows, ChoiceStatistics statistics) {
    double heaviest = Arrays.stream(rows.weights).max().orElseThrow();
    double remembered = Math.min((double) statistics.seen(), rows.features.weight() / heaviest);
    return statistics.seen() + 1 + (long) (NEW_SHARE * remembered);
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
    out.version(FORMAT).putLong(nextSearch).putBoolean(calm).putBoolean(fit != null);
    if (fit != null) {
      fit.write(out);
    }
  }

  @Override
  public void read(StateReader in) {
    in.version("sfgd", FORMAT);
    nextSearch = in.getLong();
    calm = in.getBoolean();
    fit = in.getBoolean() ? Fit.read(in) : null;
  }
}
