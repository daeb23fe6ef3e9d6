package io.streamwise.likelihood;

import io.streamwise.learn.Work;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** Fits and tunes every target on its own. With several, a tuned value is named for its target. */
public record EachTarget(WindowSolver solver) implements WindowSolver {
  @Override
  public WindowFit tune(Sample sample, Work work) {
    return gather(sample, k -> solver.tune(sample.of(k), work));
  }

  @Override
  public WindowFit update(Sample sample, WindowFit previous, Work work) {
    return gather(
        sample,
        k -> {
          String suffix = suffix(sample, k);
          Map<String, Double> own = new TreeMap<>();
          previous
              .tuning()
              .forEach(
                  (name, value) -> {
                    int split = suffix.isEmpty() ? name.length() : name.indexOf(':');
                    if (name.substring(split).equals(suffix)) {
                      own.put(name.substring(0, split), value);
                    }
                  });
          return solver.update(
              sample.of(k), new WindowFit(new double[][] {previous.point()[k]}, own), work);
        });
  }

  private static WindowFit gather(Sample sample, IntFunction<WindowFit> each) {
    double[][] point = new double[sample.outputs().size()][];
    Map<String, Double> tuning = new TreeMap<>();
    for (int k = 0; k < point.length; k++) {
      WindowFit fit = each.apply(k);
      String suffix = suffix(sample, k);
      point[k] = fit.point()[0];
      fit.tuning().forEach((name, value) -> tuning.put(name + suffix, value));
    }
    return new WindowFit(point, tuning);
  }

  private static String suffix(Sample sample, int k) {
    return sample.outputs().size() == 1 ? "" : ":" + sample.outputs().get(k).name();
  }

  @Override
  public int widest() {
    return solver.widest();
  }

  @Override
  public boolean sharesFactors() {
    return false;
  }
}
