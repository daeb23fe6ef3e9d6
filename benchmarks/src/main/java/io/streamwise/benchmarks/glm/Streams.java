package io.streamwise.benchmarks.glm;

import io.streamwise.benchmarks.Table;
import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Family;
import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.stream.IntStream;

/** What the summary costs in accuracy, and what a warm start saves in time. */
final class Streams {
  private static final int WINDOW = 500;
  private static final int WIDTH = 20;
  private static final int REPLICATES = 4;

  private Streams() {}

  /** Half of the features matter. */
  private static Truth truth(Family family, int outputs, Random random) {
    double[][] slopes = Truth.normal(outputs, WIDTH, family == Family.POISSON ? 0.2 : 0.5, random);
    Arrays.stream(slopes).forEach(row -> Arrays.fill(row, WIDTH / 2, WIDTH, 0));
    return new Truth(
        Collections.nCopies(outputs, family), Truth.normal(1, outputs, 0.5, random)[0], slopes);
  }

  static void windows() {
    Table table =
        new Table("Model", "Refit on all rows", "Window and summary", "Ratio", "Window alone");
    windows(table, "logistic", "stagewise family=binomial", Family.BINOMIAL, 1);
    windows(table, "Poisson", "stagewise family=poisson", Family.POISSON, 1);
    windows(table, "5 classes", "multinomial-srrr", Family.MULTINOMIAL, 5);
    windows(
        table,
        "15 classes",
        "multinomial-srrr features=" + WIDTH + " rank=full",
        Family.MULTINOMIAL,
        15);
    table.publish(Study.PAGE, "windows");
  }

  private static void windows(Table table, String name, String method, Family family, int outputs) {
    double[] sums = new double[3];
    for (int seed = 0; seed < REPLICATES; seed++) {
      Random random = new Random(seed);
      Truth truth = truth(family, outputs, random);
      Batch rows = truth.draw(Truth.features(40 * WINDOW, WIDTH, 0.5, true, random), 0, random);
      double[][] test = Truth.features(5_000, WIDTH, 0.5, true, random);
      sums[0] += truth.excessLoss(Study.fit(method + " window=" + rows.size(), rows), test);
      sums[1] += truth.excessLoss(Study.fit(method + " window=" + WINDOW, rows), test);
      sums[2] +=
          truth.excessLoss(Study.fit(method, rows.slice(rows.size() - WINDOW, rows.size())), test);
    }
    table.row(
        name,
        Table.fixed(sums[0] / REPLICATES, 5),
        Table.fixed(sums[1] / REPLICATES, 5),
        Table.fixed(sums[1] / sums[0], 2),
        Table.fixed(sums[2] / REPLICATES, 5));
  }

  static void updates() {
    Table table =
        new Table("Method", "Cold fit, ms", "Update, ms", "Ratio", "Rows absorbed a second");
    updates(table, "stagewise family=binomial", Family.BINOMIAL, 1);
    updates(table, "mixed-rrr family=poisson", Family.POISSON, 5);
    updates(table, "multinomial-srrr", Family.MULTINOMIAL, 5);
    updates(table, "multilabel-rrr", Family.BINOMIAL, 5);
    updates(table, "mm-dust chain=x0,x1,x2,x3,x4,x5,x6,x7,x8,x9", Family.BINOMIAL, 1);
    updates(table, "true-fusion varying=x0", Family.GAUSSIAN, 1);
    table.publish(Study.PAGE, "updates");
  }

  private static void updates(Table table, String method, Family family, int outputs) {
    Random random = new Random(1);
    Batch plain =
        truth(family, outputs, random)
            .draw(Truth.features(100_000, WIDTH, 0.5, true, random), 0, random);
    Batch rows = family == Family.GAUSSIAN ? withStores(plain) : plain;
    double[] least = {Double.MAX_VALUE, Double.MAX_VALUE, Double.MAX_VALUE};
    for (int repeat = 0; repeat < 2; repeat++) {
      Learner<?> learner = Study.learner(method, rows.slice(0, 4_000));
      least[0] = Math.min(least[0], seconds(() -> learner.solve(Effort.THOROUGH, Work.UNATTENDED)));
      learner.absorb(rows.slice(4_000, 4_040), Work.UNATTENDED);
      least[1] = Math.min(least[1], seconds(() -> learner.solve(Effort.QUICK, Work.UNATTENDED)));
      least[2] = Math.min(least[2], seconds(() -> learner.absorb(rows, Work.UNATTENDED)));
    }
    table.row(
        Study.code(method.split(" ", -1)[0]),
        Table.count(1e3 * least[0]),
        Table.count(1e3 * least[1]),
        Table.count(least[0] / least[1]),
        Table.count(1e3 * Math.rint(rows.size() / least[2] / 1e3)));
  }

  private static Batch withStores(Batch rows) {
    BatchBuilder stores = Batch.builder();
    IntStream.range(0, rows.size())
        .forEach(i -> stores.feature("store", "s" + i % 100).copy(rows, i));
    return stores.build();
  }

  private static double seconds(Runnable task) {
    double start = Study.cpuSeconds();
    task.run();
    return Study.cpuSeconds() - start;
  }
}
