package io.streamwise.choice;

/** One smooth part of the objective. */
interface Term {
  /** The term's value at a point. Adds its gradient to {@code gradient}. */
  double evaluate(Coefficients point, double[] gradient);
}
