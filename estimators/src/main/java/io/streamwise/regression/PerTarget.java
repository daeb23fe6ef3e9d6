package io.streamwise.regression;

import io.streamwise.learn.Work;
import io.streamwise.model.Details;
import io.streamwise.model.SolutionPaths;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Snapshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** Fits and tunes each target on its own, with a solver for one. */
public record PerTarget(Solver single) implements Solver {
  @Override
  public Fit tune(Snapshot snapshot, Work work) {
    return each(snapshot, k -> single.tune(snapshot.target(k), work));
  }

  @Override
  public Fit update(Snapshot snapshot, Fit previous, Work work) {
    return each(
        snapshot,
        k -> {
          Fit own =
              Fit.at(
                  previous.tuned(key(Fit.LAMBDA, snapshot, k)),
                  Coefficients.byTarget(previous.coefficients().target(k)));
          return single.update(snapshot.target(k), own, work);
        });
  }

  private static Fit each(Snapshot snapshot, IntFunction<Fit> fitOf) {
    double[][] rows = new double[snapshot.all().targets()][];
    Map<String, Double> tuning = new TreeMap<>();
    List<SolutionPaths.Trace> traces = new ArrayList<>();
    for (int k = 0; k < rows.length; k++) {
      Fit fit = fitOf.apply(k);
      rows[k] = fit.coefficients().target(0);
      for (Map.Entry<String, Double> value : fit.details().tuning().entrySet()) {
        tuning.put(key(value.getKey(), snapshot, k), value.getValue());
      }
      SolutionPaths paths = fit.details().paths();
      if (paths != null) {
        traces.addAll(paths.traces());
      }
    }
    return new Fit(Coefficients.byTarget(rows), new Details(tuning)).with(traces);
  }

  private static String key(String name, Snapshot snapshot, int target) {
    List<String> targets = snapshot.targets().names();
    return targets.size() == 1 ? name : name + ':' + targets.get(target);
  }
}
