package io.streamwise.regression;

import static java.util.Objects.requireNonNull;

import io.streamwise.linalg.Matrix;
import io.streamwise.model.Details;
import io.streamwise.model.Selection;
import io.streamwise.model.SolutionPaths;
import io.streamwise.moments.Coefficients;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * What a {@link Solver} found. The coefficients, the iterate, and the tuning and selection of the
 * details come back to it as its warm start.
 *
 * @param iterate named matrices that only the solver understands. They come back as they were, on
 *     scales that have since drifted a little, and a change of features forces a new tuning.
 */
public record Fit(Coefficients coefficients, Details details, Map<String, Matrix> iterate) {
  public static final String LAMBDA = "lambda";
  public static final String RANK = "rank";

  public Fit(Coefficients coefficients, Details details) {
    this(coefficients, details, Map.of());
  }

  public static Fit at(double lambda, Coefficients coefficients) {
    return new Fit(coefficients, new Details(Map.of(LAMBDA, lambda)));
  }

  /** A value that the solver put in the tuning. */
  public double tuned(String name) {
    return requireNonNull(details.tuning().get(name), name);
  }

  /** A matrix that the solver put in the iterate. */
  public Matrix kept(String name) {
    return requireNonNull(iterate.get(name), name);
  }

  public Fit keeping(String name, Matrix matrix) {
    Map<String, Matrix> more = new TreeMap<>(iterate);
    more.put(name, matrix);
    return new Fit(coefficients, details, more);
  }

  public Fit reporting(UnaryOperator<Details> addition) {
    return new Fit(coefficients, addition.apply(details), iterate);
  }

  public Fit with(String name, double value) {
    Map<String, Double> tuning = new TreeMap<>(details.tuning());
    tuning.put(name, value);
    return reporting(old -> old.withTuning(tuning));
  }

  public Fit with(Coefficients others) {
    return new Fit(others, details, iterate);
  }

  public Fit with(Selection selection) {
    return reporting(old -> old.with(selection));
  }

  public Fit with(List<SolutionPaths.Trace> traces) {
    return traces.isEmpty() ? this : reporting(old -> old.with(new SolutionPaths(traces)));
  }
}
