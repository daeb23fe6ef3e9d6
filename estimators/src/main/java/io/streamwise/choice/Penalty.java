package io.streamwise.choice;

import java.util.function.IntPredicate;

/** What is added to the loss, and with it which features and factors are kept. */
interface Penalty {
  /**
   * Chooses the features in use, from the expansion of all rows about the fit's point.
   *
   * @param incumbent the features that an earlier choice kept
   */
  void select(Fit fit, Quadratic data, ChoiceRows rows, IntPredicate incumbent);

  /** The penalty's curvature near the fit's point. */
  Ridge ridge(Fit fit, ChoiceRows rows);

  /** The penalty itself, given that curvature. */
  Term term(Ridge ridge, ChoiceRows rows);

  /** The uncertainty that the loss of some rows is charged for. */
  Blur blur(Posterior posterior, Quadratic rows);

  /** What the factor along a unit vector is worth. Below 0, it should go. */
  double worth(Fit fit, Posterior posterior, double[] direction);

  /** The factors to keep for another round. */
  int[] survivors(double[] worth);

  /** Retunes after the point has moved. */
  void review(Fit fit, Posterior posterior, ChoiceRows rows);
}
