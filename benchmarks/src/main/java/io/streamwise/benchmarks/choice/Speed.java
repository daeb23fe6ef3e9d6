package io.streamwise.benchmarks.choice;

import io.streamwise.benchmarks.Table;
import io.streamwise.benchmarks.regression.Timed;
import io.streamwise.data.Batch;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.simulation.Shop;
import io.streamwise.simulation.Truths;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The learner on decoded rows, by the processor time of its one thread. */
final class Speed {
  private static final int BATCH = 10_000;
  private static final int MILLION = 1_000_000;

  private Speed() {}

  static void besideAdagrad() {
    // Lets the compiler finish first, on another shop.
    rate(Shop.standard(2), Study.learner(), 200_000);
    Shop shop = Shop.standard(1);
    Learner<?> learner = Study.learner();
    double[] rates = {0.03, 0.1, 0.3};
    List<DenseLogit> logits =
        Stream.generate(() -> new DenseLogit(Truths.numbered("x", 100), shop.truth().outputs()))
            .limit(rates.length)
            .toList();
    List<Consumer<Batch>> peers =
        IntStream.range(0, rates.length).mapToObj(k -> logits.get(k).adagrad(rates[k])).toList();
    double seconds = 0;
    double[] peerSeconds = new double[rates.length];
    long bytes = 0;
    for (int rows = 0; rows < MILLION; rows += BATCH) {
      Batch visits = shop.visits(BATCH);
      bytes -= allocated();
      seconds += seconds(() -> learner.absorb(visits, Work.UNATTENDED));
      bytes += allocated();
      for (int k = 0; k < rates.length; k++) {
        Consumer<Batch> peer = peers.get(k);
        peerSeconds[k] += seconds(() -> peer.accept(visits));
      }
    }
    Timed<Estimate> estimate = Timed.of(() -> Study.solve(learner));
    Table table = new Table("Learner", "Rows/s", "Excess loss");
    table.row(
        "`sfgd`",
        Table.count(MILLION / (seconds + estimate.seconds())),
        Table.fixed(shop.excessLoss(estimate.value(), BATCH), 5));
    for (int k = 0; k < rates.length; k++) {
      table.row(
          "AdaGrad, rate " + rates[k],
          Table.count(MILLION / peerSeconds[k]),
          Table.fixed(shop.excessLoss(logits.get(k).estimate(), BATCH), 5));
    }
    table.publish(Study.PAGE, "speed");
    pauses((double) bytes / MILLION);
  }

  /** How long single calls take on a live feed. */
  private static void pauses(double bytesPerRow) {
    Shop shop = Shop.standard(1);
    Learner<?> learner = Study.learner();
    int calls = 200;
    double[] absorbing = new double[calls];
    double[] solving = new double[calls];
    for (int call = 0; call < calls; call++) {
      Batch visits = shop.visits(1000);
      absorbing[call] = 1e3 * seconds(() -> learner.absorb(visits, Work.UNATTENDED));
      solving[call] = 1e3 * seconds(() -> learner.solve(Effort.QUICK, Work.UNATTENDED));
    }
    Arrays.sort(absorbing);
    Arrays.sort(solving);
    new Table("Measure", "Value")
        .row("Quick solve, median ms", Table.count(solving[calls / 2]))
        .row("Quick solve, longest ms", Table.count(solving[calls - 1]))
        .row("Absorbing 1,000 rows and making room, longest ms", Table.count(absorbing[calls - 1]))
        .row("Heap held, MB", Table.fixed(learner.footprint() / 1e6, 1))
        .row("Scratch arrays, bytes a row", Table.count(bytesPerRow))
        .publish(Study.PAGE, "pauses");
  }

  static void flat() {
    rate(Shop.standard(2), Study.learner(), 200_000);
    Shop shop = Shop.standard(1);
    Learner<?> learner = Study.learner();
    Table table = new Table("Rows", "Rows/s");
    int from = 0;
    for (int to = 100_000; to <= 10 * MILLION; from = to, to *= 10) {
      table.row(
          Table.count(from) + " to " + Table.count(to),
          Table.count(rate(shop, learner, to - from)));
    }
    table.publish(Study.PAGE, "flat");
  }

  static void catalog() {
    Table table = new Table("Items", "Rows/s, first million", "Second million", "Quick solve, ms");
    for (int items : new int[] {1000, 10_000}) {
      Shop shop = Shop.sparse(10_000, items, 1);
      Learner<?> learner = Study.learner();
      String first = Table.count(rate(shop, learner, MILLION));
      String second = Table.count(rate(shop, learner, MILLION));
      learner.solve(Effort.QUICK, Work.UNATTENDED);
      learner.absorb(shop.visits(1000), Work.UNATTENDED);
      double solving = seconds(() -> learner.solve(Effort.QUICK, Work.UNATTENDED));
      table.row(Table.count(items), first, second, Table.count(1e3 * solving));
    }
    table.publish(Study.PAGE, "catalog");
  }

  private static double rate(Shop shop, Learner<?> learner, int rows) {
    double seconds = 0;
    for (int done = 0; done < rows; done += BATCH) {
      Batch visits = shop.visits(BATCH);
      seconds += seconds(() -> learner.absorb(visits, Work.UNATTENDED));
    }
    return rows / seconds;
  }

  private static double seconds(Runnable task) {
    return Timed.of(
            () -> {
              task.run();
              return task;
            })
        .seconds();
  }

  private static long allocated() {
    return ((com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean())
        .getCurrentThreadAllocatedBytes();
  }
}
