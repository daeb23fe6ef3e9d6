package io.streamwise.benchmarks.choice;

import io.streamwise.benchmarks.Table;
import io.streamwise.data.Batch;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.simulation.Hardship;
import io.streamwise.simulation.Shop;
import io.streamwise.simulation.Trial;
import java.util.ArrayList;
import java.util.List;

/** The standard stream fed in different ways, damaged, and drifting. */
final class Robustness {
  private static final int TEST_ROWS = 10_000;

  private Robustness() {}

  static void feeds() {
    Shop shop = Shop.standard(1);
    Batch rows = shop.visits(50_000);
    Table table = new Table("Rows a batch", "Quick solves", "Excess loss");
    for (int[] feed :
        new int[][] {{10_000, 0}, {100, 0}, {1, 0}, {10_000, 10_000}, {100, 100}, {1, 250}}) {
      Estimate estimate = Study.feed(Study.learner(), rows, feed[0], feed[1]);
      table.row(
          Table.count(feed[0]),
          feed[1] == 0 ? "none" : "every " + Table.count(feed[1]) + " rows",
          Table.fixed(shop.excessLoss(estimate, TEST_ROWS), 5));
    }
    table.publish(Study.PAGE, "feeds");
  }

  static void hardships() {
    Table table =
        new Table(
            "Hardship", "Excess loss", "Rank", "Features", "Always finite", "Notices", "State, MB");
    for (Hardship hardship : Hardship.values()) {
      Learner<?> learner = Study.learner();
      Trial trial = new Trial(Shop.standard(1), hardship, learner);
      Estimate estimate = trial.run(200_000, 50);
      table.row(
          hardship.description(),
          Table.fixed(trial.excessLoss(estimate), 5),
          Table.count(estimate.rank()),
          Table.count(estimate.features().size()),
          trial.alwaysFinite() ? "yes" : "no",
          String.join(", ", trial.notices()),
          Study.megabytes(learner));
    }
    table.publish(Study.PAGE, "hardships");
  }

  static void drift() {
    Table table =
        new Table(
            "Half-life, rows",
            "Steady",
            "After 1 half-life",
            "After 5",
            "After 10",
            "Rank then",
            "Features then");
    for (int halfLife : new int[] {500, 2000, 10_000, 50_000}) {
      Shop shop = Shop.standard(1);
      Learner<?> learner = Study.learner("half-life=" + halfLife);
      List<String> cells = new ArrayList<>(List.of(Table.count(halfLife)));
      cells.add(excess(shop, advance(shop, learner, 6 * halfLife)));
      shop.drift();
      cells.add(excess(shop, advance(shop, learner, halfLife)));
      cells.add(excess(shop, advance(shop, learner, 4 * halfLife)));
      Estimate estimate = advance(shop, learner, 5 * halfLife);
      cells.addAll(
          List.of(
              excess(shop, estimate),
              Table.count(estimate.rank()),
              Study.features(estimate, shop.truth())));
      table.row(cells.toArray(String[]::new));
    }
    table.publish(Study.PAGE, "drift");
  }

  private static Estimate advance(Shop shop, Learner<?> learner, int rows) {
    for (int done = 0; done < rows; done += 500) {
      learner.absorb(shop.visits(500), Work.UNATTENDED);
    }
    return Study.solve(learner);
  }

  private static String excess(Shop shop, Estimate estimate) {
    return Table.fixed(shop.excessLoss(estimate, TEST_ROWS), 4);
  }
}
