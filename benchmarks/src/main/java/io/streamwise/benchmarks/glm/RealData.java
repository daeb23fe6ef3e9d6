package io.streamwise.benchmarks.glm;

import io.streamwise.benchmarks.Losses;
import io.streamwise.benchmarks.Table;
import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.data.Names;
import io.streamwise.data.SparseRows;
import io.streamwise.input.InputFile;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import io.streamwise.model.Scores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Figures on the reference data sets, which are kept beside the checkout. */
final class RealData {
  private static final Path FOLDER = Path.of("..", "shared", "data");
  private static final String FAMILIES = "family=visits:poisson,emergency:poisson,hospital:poisson";
  private static final List<String> TARGETS =
      List.of("visits", "emergency", "hospital", "insurance", "income");
  private static final Map<String, String> REFERENCE_LEVELS =
      Map.of("health", "average", "adl", "limited", "region", "midwest", "gender", "female");

  private RealData() {}

  static void nmes() throws IOException {
    List<String> flags = new ArrayList<>();
    TARGETS.forEach(target -> flags.addAll(List.of("--target", target)));
    List.of("nvisits", "ovisits", "novisits")
        .forEach(other -> flags.addAll(List.of("--ignore", other)));
    Batch rows =
        InputFile.readAll(FOLDER.resolve("nmes1988/nmes1988.csv"), flags.toArray(String[]::new));
    Estimate full = Study.fit("mixed-rrr rank=full lambda=0 " + FAMILIES, rows);
    Table match = new Table("Target", "Deviance", "Reference", "Largest gap in a slope");
    String[] references = {"23775.957", "3838.877", "4116.807", "3438.877", "32350.008"};
    for (int k = 0; k < TARGETS.size(); k++) {
      String target = TARGETS.get(k);
      match.row(
          target,
          Table.fixed(rows.size() * deviance(full, rows, target), 3),
          references[k],
          String.format(Locale.ROOT, "%.0e", largestGap(full, k)));
    }
    match.publish(Study.PAGE, "nmes-match");
    Table table =
        new Table("Rows", "Separate GLMs", "Separate `stagewise`", "`mixed-rrr`", "Wins over GLMs");
    for (int size : new int[] {rows.size(), 500}) {
      heldOutCells(rows, size, table);
    }
    table.publish(Study.PAGE, "nmes-missing");
  }

  private static void heldOutCells(Batch all, int size, Table table) {
    String[] methods = {"mixed-rrr rank=full lambda=0 ", "stagewise ", "mixed-rrr "};
    int replicates = 8;
    double[] sums = new double[methods.length];
    int wins = 0;
    for (int seed = 0; seed < replicates; seed++) {
      Random random = new Random(seed);
      Batch rows = all.select(random.ints(0, all.size()).distinct().limit(size).sorted().toArray());
      boolean[] removed = new boolean[rows.targets().values().length];
      for (int cell = 0; cell < removed.length; cell++) {
        removed[cell] = random.nextDouble() < 0.3;
      }
      Batch test = masked(rows, cell -> !removed[cell]);
      double[] totals = new double[methods.length];
      for (int m = 0; m < methods.length; m++) {
        Estimate estimate = Study.fit(methods[m] + FAMILIES, masked(rows, cell -> removed[cell]));
        for (String target : TARGETS) {
          double dispersion = target.equals("income") ? 32350.008 / all.size() : 1;
          totals[m] += deviance(estimate, test, target) / dispersion;
        }
        sums[m] += totals[m] / replicates;
      }
      wins += totals[2] < totals[0] ? 1 : 0;
    }
    table.row(
        Table.count(size),
        Table.fixed(sums[0], 3),
        Table.fixed(sums[1], 3),
        Table.fixed(sums[2], 3),
        wins + " of " + replicates);
  }

  private static Batch masked(Batch rows, IntPredicate hidden) {
    SparseRows targets = rows.targets();
    BatchBuilder masked = Batch.builder();
    for (int row = 0; row < rows.size(); row++) {
      masked.copyFeatures(rows, row);
      for (int cell = targets.start(row); cell < targets.end(row); cell++) {
        if (targets.isFlag(cell) && !hidden.test(cell)) {
          masked.target(targets.name(cell), targets.values()[cell] == 1);
        } else {
          masked.target(
              targets.name(cell), hidden.test(cell) ? Double.NaN : targets.values()[cell]);
        }
      }
      masked.endRow();
    }
    return masked.build();
  }

  /** The mean over the rows that have the target. */
  private static double deviance(Estimate estimate, Batch rows, String target) {
    double loss =
        Losses.mean(
            estimate,
            masked(
                rows,
                cell ->
                    !rows.targets().name(cell).equals(target)
                        || Double.isNaN(rows.targets().values()[cell])));
    return target.equals("income") ? loss : 2 * loss;
  }

  /** R names a level by gluing it to its field, and measures it from the field's first. */
  private static double largestGap(Estimate estimate, int k) throws IOException {
    double largest = 0;
    List<String> lines = Files.readAllLines(FOLDER.resolve("nmes1988/reference_glm.csv"));
    for (String line : lines.subList(2, lines.size())) {
      String[] cells = line.split(",", -1);
      String feature =
          estimate.features().stream()
              .filter(
                  name -> cells[0].equals(name.replace("=", "")) || cells[0].equals(name + "yes"))
              .findFirst()
              .orElseThrow();
      String field = Names.field(feature);
      String base = Names.level(field, REFERENCE_LEVELS.getOrDefault(field, "no"));
      double slope =
          estimate.coefficient(feature, TARGETS.get(k))
              - estimate.coefficient(base, TARGETS.get(k));
      largest = Math.max(largest, Math.abs(slope - Double.parseDouble(cells[k + 1])));
    }
    return largest;
  }

  static void digits() {
    Batch rows =
        InputFile.readAll(
            FOLDER.resolve("digits/digits.csv"), "--target", "digit", "--category", "digit");
    Batch train = rows.select(IntStream.range(0, rows.size()).filter(i -> i % 5 != 4).toArray());
    Batch test = rows.select(IntStream.range(0, rows.size()).filter(i -> i % 5 == 4).toArray());
    Table table = new Table("Method", "Test log loss", "Pixels", "Rank", "Seconds");
    table.row("equal chances", Table.fixed(Math.log(10), 4), "0", "0", "");
    table.row("glmnet, grouped, best of its listed fits", "0.1240", "41", "9", "");
    for (String method : List.of("multinomial-srrr", "multinomial-srrr window=400")) {
      double start = Study.cpuSeconds();
      Estimate estimate = Study.fit(method, train);
      table.row(
          Study.code(method),
          Table.fixed(Losses.mean(estimate, test), 4),
          Table.count(estimate.features().size()),
          Table.count(estimate.rank()),
          Table.fixed(Study.cpuSeconds() - start, 1));
    }
    table.publish(Study.PAGE, "digits");
  }

  /** Each day's 48 rows are predicted by the model of the day before. */
  static void elec2() {
    Batch coded = InputFile.readAll(FOLDER.resolve("elec2/elec2.csv"), "--target", "y");
    BatchBuilder builder = Batch.builder();
    double[] labels = coded.targets().values();
    IntStream.range(0, coded.size())
        .forEach(i -> builder.copyFeatures(coded, i).target("y", labels[i] == 2).endRow());
    Batch rows = builder.build();
    int first = 1_344;
    int scored = rows.size() - first;
    Table table = new Table("Predictor", "Log loss", "Accuracy");
    table.row("weekly refit on all earlier rows (scikit-learn)", "0.5715", "0.7306");
    for (String extra : List.of("", " half-life=336")) {
      Learner<?> learner = Study.learner("stagewise family=binomial" + extra, rows.slice(0, first));
      double loss = 0;
      double right = 0;
      for (int from = first; from < rows.size(); from += 48) {
        Batch day = rows.slice(from, Math.min(rows.size(), from + 48));
        Scores scores = new Scorer(learner.solve(Effort.QUICK, Work.UNATTENDED)).score(day);
        for (int i = 0; i < day.size(); i++) {
          loss += Math.min(-Math.log(1e-6), scores.loss(i));
          right += scores.loss(i) < Math.log(2) ? 1 : 0;
        }
        learner.absorb(day, Work.UNATTENDED);
      }
      table.row(
          Study.code("stagewise" + extra),
          Table.fixed(loss / scored, 4),
          Table.fixed(right / scored, 4));
    }
    double same =
        IntStream.range(first, rows.size()).filter(i -> labels[i] == labels[i - 1]).count()
            / (double) scored;
    table.row(
        "repeat the previous label, with its hit rate as the probability",
        Table.fixed(-same * Math.log(same) - (1 - same) * Math.log(1 - same), 4),
        Table.fixed(same, 4));
    table.publish(Study.PAGE, "elec2");
  }
}
