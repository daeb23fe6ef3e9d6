package io.streamwise.choice;

/** What is added to the loss, and with it which features and factors are kept. */
interface Penalty {
  /** Chooses the features in use, from the expansion of all rows about the fit's point. */
  void select(Fit fit, Quadratic data, ChoiceRows rows);

  /** The penalty's curvature near the fit's point. */
  Ridge ridge(Fit fit, ChoiceRows rows);

  /** The penalty itself, given that curvature. */
  Term term(Ridge ridge, ChoiceRows rows);

  /** The uncertainty that the loss of some rows is charged for. */
  Blur blur(Posterior posterior, Curvature rows);

  /** Retunes after the point has moved, and returns each factor's worth: below 0, it should go. */
  double[] review(Fit fit, Posterior posterior, ChoiceRows rows);
}
