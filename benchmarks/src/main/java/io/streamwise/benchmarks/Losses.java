package io.streamwise.benchmarks;

import io.streamwise.data.Batch;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import java.util.stream.IntStream;

/** Held-out loss. */
public final class Losses {
  private Losses() {}

  /** Over the rows that have an outcome which the model predicts. */
  public static double mean(Estimate estimate, Batch rows) {
    return IntStream.range(0, rows.size())
        .mapToDouble(new Scorer(estimate).score(rows)::loss)
        .filter(loss -> !Double.isNaN(loss))
        .average()
        .orElseThrow();
  }
}
