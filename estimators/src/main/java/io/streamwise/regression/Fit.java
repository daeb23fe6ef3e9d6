package io.streamwise.regression;

import static java.util.Objects.requireNonNull;

import io.streamwise.model.Details;
import io.streamwise.model.Selection;
import io.streamwise.model.SolutionPaths;
import io.streamwise.moments.Coefficients;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a {@link Solver} found. The coefficients, and the tuning and selection of the details, come
 * back to it as its warm start.
 */
public record Fit(Coefficients coefficients, Details details) {
  public static final String LAMBDA = "lambda";

  public static Fit at(double lambda, Coefficients coefficients) {
    return new Fit(coefficients, new Details(Map.of(LAMBDA, lambda)));
  }

  /** A value that the solver put in the tuning. */
  public double tuned(String name) {
    return requireNonNull(details.tuning().get(name), name);
  }

  public Fit with(String name, double value) {
    Map<String, Double> tuning = new TreeMap<>(details.tuning());
    tuning.put(name, value);
    return new Fit(coefficients, new Details(tuning, details.selection(), details.paths()));
  }

  public Fit with(Coefficients others) {
    return new Fit(others, details);
  }

  public Fit with(Selection selection) {
    return new Fit(coefficients, details.with(selection));
  }

  public Fit with(List<SolutionPaths.Trace> traces) {
    return traces.isEmpty() ? this : new Fit(coefficients, details.with(new SolutionPaths(traces)));
  }
}
