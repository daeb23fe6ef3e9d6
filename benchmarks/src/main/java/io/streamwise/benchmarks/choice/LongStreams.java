package io.streamwise.benchmarks.choice;

import io.streamwise.benchmarks.Table;
import io.streamwise.data.Batch;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.simulation.Shop;
import io.streamwise.simulation.Truths;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Streams many times longer than the window. */
final class LongStreams {
  private static final int BATCH = 10_000;
  private static final int TEST_ROWS = 20_000;

  private LongStreams() {}

  static void besideRefit() {
    Table table =
        new Table(
            "Seed", "Rows", "Excess loss", "Refit's", "Ratio", "Rank", "Features", "State, MB");
    for (int seed = 1; seed <= 2; seed++) {
      Shop shop = Shop.standard(seed);
      Learner<?> bounded = Study.learner("window=5000");
      Learner<?> refit = Study.learner("window=2000000");
      for (int rows : new int[] {20_000, 200_000, 2_000_000}) {
        while (bounded.observations() < rows) {
          Batch visits = shop.visits(BATCH);
          bounded.absorb(visits, Work.UNATTENDED);
          refit.absorb(Study.only(visits, shop.truth().features()), Work.UNATTENDED);
        }
        Estimate estimate = Study.solve(bounded);
        double excess = shop.excessLoss(estimate, TEST_ROWS);
        double reference = shop.excessLoss(Study.solve(refit), TEST_ROWS);
        table.row(
            Table.count(seed),
            Table.count(rows),
            Table.fixed(excess, 6),
            Table.fixed(reference, 6),
            Table.fixed(excess / reference, 2),
            Table.count(estimate.rank()),
            Study.features(estimate, shop.truth()),
            Study.megabytes(bounded));
      }
    }
    table.publish(Study.PAGE, "long");
  }

  /** The standard stream and an eleventh feature, which is a faint copy of the first's row. */
  static void weakFeature() {
    Shop shop = Shop.standard(3);
    Estimate strong = shop.truth();
    String name =
        Truths.numbered("x", 100).stream()
            .filter(x -> !strong.features().contains(x))
            .findFirst()
            .orElseThrow();
    shop.prefer(withFeature(strong, name, 0.01));
    double worth = 25e-6;
    shop.prefer(
        withFeature(strong, name, 0.01 * Math.sqrt(worth / shop.excessLoss(strong, TEST_ROWS))));
    Table table = new Table("Rows", "Uses the weak feature", "Features");
    Learner<?> learner = Study.learner("window=5000");
    for (int rows : new int[] {100_000, 300_000, 1_000_000, 2_000_000}) {
      while (learner.observations() < rows) {
        learner.absorb(shop.visits(BATCH), Work.UNATTENDED);
      }
      Estimate estimate = Study.solve(learner);
      table.row(
          Table.count(rows),
          estimate.features().contains(name) ? "yes" : "no",
          Study.features(estimate, shop.truth()));
    }
    table.publish(Study.PAGE, "weak");
  }

  private static Estimate withFeature(Estimate truth, String name, double scale) {
    double[][] u = Arrays.copyOf(truth.u(), truth.u().length + 1);
    u[u.length - 1] = Arrays.stream(u[0]).map(x -> scale * x).toArray();
    List<String> features = Stream.concat(truth.features().stream(), Stream.of(name)).toList();
    return Truths.of(features, truth.outputs(), truth.intercepts(), u, truth.v());
  }

  static void large() {
    Shop shop = Shop.sparse(1);
    Learner<?> learner = Study.learner();
    Learner<?> intercepts = Study.learner("rank=0");
    Table table =
        new Table(
            "Rows",
            "Excess loss",
            "With intercepts only",
            "Rank",
            "Features",
            "State, MB",
            "Heap limit, MB");
    for (int rows : new int[] {30_000, 300_000}) {
      while (learner.observations() < rows) {
        Batch visits = shop.visits(BATCH);
        learner.absorb(visits, Work.UNATTENDED);
        intercepts.absorb(visits, Work.UNATTENDED);
      }
      Estimate estimate = Study.solve(learner);
      table.row(
          Table.count(rows),
          Table.fixed(shop.excessLoss(estimate, TEST_ROWS), 3),
          Table.fixed(shop.excessLoss(Study.solve(intercepts), TEST_ROWS), 3),
          Table.count(estimate.rank()),
          Study.features(estimate, shop.truth()),
          Study.megabytes(learner),
          Table.count(Runtime.getRuntime().maxMemory() / 1e6));
    }
    table.publish(Study.PAGE, "large");
  }
}
