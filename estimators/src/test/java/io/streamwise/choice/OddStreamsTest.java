package io.streamwise.choice;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small, degenerate and badly scaled streams under every kind of setting. */
class OddStreamsTest {
  private static final List<List<String>> SETTINGS =
      List.of(
          List.of("rank=auto", "rank=auto", "rank=0", "rank=2", "rank=full"),
          List.of("lambda=auto", "lambda=auto", "lambda=auto", "lambda=0", "lambda=0.02"),
          List.of("window=auto", "window=10", "window=60"),
          List.of(
              "half-life=none", "half-life=none", "half-life=1", "half-life=50", "half-life=1s"),
          List.of("no-purchase=auto", "no-purchase=yes"));

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("streamwise.oddStreams", 60));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyModelIsFinite(int seed) {
    Random random = new Random(31L * seed * seed + 7919L * seed);
    String[] settings =
        SETTINGS.stream()
            .map(options -> options.get(random.nextInt(options.size())))
            .toArray(String[]::new);
    Learner<?> learner = Rows.learner(settings);
    Batch rows = oddRows(random);
    for (int from = 0; from < rows.size(); ) {
      int to = Math.min(rows.size(), from + 1 + random.nextInt(1 + from));
      learner.absorb(rows.slice(from, to), Work.UNATTENDED);
      Effort effort = random.nextInt(4) == 0 ? Effort.THOROUGH : Effort.QUICK;
      assertThat(learner.solve(effort, Work.UNATTENDED).isFinite())
          .as(List.of(settings).toString())
          .isTrue();
      from = to;
    }
  }

  private static Batch oddRows(Random random) {
    int items = 1 + random.nextInt(8);
    int features = random.nextInt(6);
    double[] scales = {1, 1, 1e-200, 1e-9, 1e12, 1e90, 1e300};
    double scale = scales[random.nextInt(scales.length)];
    double leaving = new double[] {0, 0, 0.3, 1}[random.nextInt(4)];
    double[] weights = {1, 1e-300, 1e-6, 1e12};
    int weighing = random.nextInt(10);
    BatchBuilder rows = Batch.builder();
    for (int row = 0; row < 200; row++) {
      double x = random.nextGaussian();
      double[] values = {
        scale * x, x, 7, row < 100 ? 0 : row * 1e9, row % 3 == 0 ? Double.NaN : x * x
      };
      for (int i = 0; i < features; i++) {
        rows.feature("x" + i, values[i]);
      }
      rows.feature("kind", "k" + random.nextInt(1 + row / 40));
      int offered = 1 + random.nextInt(items);
      for (int j = 0; j < offered; j++) {
        rows.offer("item" + j);
        if (features % 2 == 1) {
          rows.attribute("price", scale * random.nextInt(3)).attribute("size", j);
        }
      }
      int choice = features < 4 ? (x > 0 ? 0 : offered - 1) : random.nextInt(offered);
      rows.chosen(random.nextDouble() < leaving ? null : "item" + choice)
          .weight(weighing > 4 ? 1 : weights[weighing == 4 ? random.nextInt(4) : weighing])
          .time(row < 150 ? 10L * row : 1_000_000L + row)
          .endRow();
    }
    return rows.build();
  }
}
