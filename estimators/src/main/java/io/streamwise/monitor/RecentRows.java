package io.streamwise.monitor;

import io.streamwise.data.Batch;
import io.streamwise.model.Scorer;
import io.streamwise.model.Scores;
import java.util.ArrayDeque;
import java.util.Deque;

/** The last rows since a model was published, on which a candidate is compared with it. */
public final class RecentRows {
  private static final int CAPACITY = 256;
  private static final int FEWEST = 30;
  private static final double CLEAR_ERRORS = 4;
  private static final double CLEAR_SHARE = 0.1;

  /** Two models' mean losses on the same rows, and what the rows say of their difference. */
  public record Comparison(Mean current, Mean gap, Mean distance) {
    /** Whether the candidate is worse by more than chance and by enough to matter. */
    public boolean isClearlyWorse() {
      return gap.count() >= FEWEST
          && gap.value() > CLEAR_ERRORS * gap.standardError()
          && gap.value() > CLEAR_SHARE * current.value();
    }

    /** The mean change in a row's loss, as a share of the loss. */
    public double change() {
      return distance.value() / current.value();
    }
  }

  private final Deque<Batch> batches = new ArrayDeque<>();
  private int rows;

  public void add(Batch batch) {
    batches.add(batch);
    rows += batch.size();
    while (rows - batches.element().size() >= CAPACITY) {
      rows -= batches.remove().size();
    }
  }

  /** Lets go of all but the rows that a comparison would use. */
  public void trim() {
    if (rows > 2 * CAPACITY) {
      Batch oldest = batches.remove();
      batches.addFirst(oldest.slice(rows - CAPACITY, oldest.size()));
      rows = CAPACITY;
    }
  }

  public void clear() {
    batches.clear();
    rows = 0;
  }

  public Comparison compare(Scorer current, Scorer candidate) {
    Comparison comparison = new Comparison(new Mean(), new Mean(), new Mean());
    int skip = rows - CAPACITY;
    for (Batch batch : batches) {
      Scores before = current.score(batch);
      Scores after = candidate.score(batch);
      for (int row = Math.max(0, skip); row < batch.size(); row++) {
        double loss = before.loss(row);
        double gap = after.loss(row) - loss;
        comparison.current().add(loss);
        comparison.gap().add(gap);
        comparison.distance().add(Math.abs(gap));
      }
      skip = 0;
    }
    return comparison;
  }
}
