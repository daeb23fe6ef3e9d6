package io.streamwise.simulation;

import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.data.Names;
import io.streamwise.data.SparseRows;
import io.streamwise.model.ChoiceScores;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Ways in which real streams break online learners, each imposed on a shop of numeric features. */
public enum Hardship {
  NONE("none"),
  SCALED("columns scaled from 1e-3 to 1e6"),
  OFFSET("columns offset by 1.7e9"),
  WILD("one value of 1e12 and one of 1e200"),
  CONSTANT("a column constant for half the rows, then moving"),
  DUPLICATES("every true feature twice"),
  CERTAIN("an item never chosen, and one always"),
  RARE("99% no purchase"),
  NEWCOMERS("half the items and a level appear halfway"),
  IDENTIFIER("a string that is unique on every row");

  private static final String NEW_LEVEL = Names.level("segment", "new");

  private final String description;

  Hardship(String description) {
    this.description = description;
  }

  public String description() {
    return description;
  }

  /** Changes the shop's preferences, where the hardship lies in them. */
  void prepare(Shop shop) {
    Estimate truth = shop.truth();
    List<String> features = new ArrayList<>(truth.features());
    double[] intercepts = truth.intercepts().clone();
    switch (this) {
      case CERTAIN -> {
        intercepts[0] = -100;
        intercepts[1] = 100;
      }
      case RARE -> Arrays.fill(intercepts, interceptForRareBuying(shop));
      case NEWCOMERS -> features.set(0, NEW_LEVEL);
      default -> {}
    }
    shop.prefer(Truths.of(features, truth.outputs(), intercepts, truth.u(), truth.v()));
  }

  /** The offers that customers really face, in the first or the second half of the stream. */
  Batch offers(Batch offers, Estimate truth, boolean late) {
    String first = truth.features().get(0);
    List<String> items = truth.outputs();
    Set<String> founding = Set.copyOf(items.subList(0, items.size() / 2));
    return switch (this) {
      case CONSTANT ->
          late
              ? offers
              : rewrite(
                  offers, (out, row, i, name, x) -> out.feature(name, name.equals(first) ? 1 : x));
      case NEWCOMERS ->
          rewrite(
              offers,
              item -> late || founding.contains(item),
              (out, row, i, name, x) -> {
                if (i == 0) {
                  out.feature(late && x > 0 ? NEW_LEVEL : Names.level("segment", "old"), 1);
                } else {
                  out.feature(name, x);
                }
              });
      default -> offers;
    };
  }

  /** The rows as the learner is shown them, given how many came before; -1 for test rows. */
  Batch shown(Batch rows, Estimate truth, long before) {
    int count = rows.features().names().size();
    String first = truth.features().get(0);
    return switch (this) {
      case SCALED ->
          rewrite(
              rows,
              (out, row, i, name, x) ->
                  out.feature(name, x * Math.pow(10, 9.0 * i / (count - 1) - 3)));
      case OFFSET -> rewrite(rows, (out, row, i, name, x) -> out.feature(name, x + 1.7e9));
      case WILD ->
          rewrite(
              rows,
              (out, row, i, name, x) -> {
                long place = before >= 0 && name.equals(first) ? before + row : -1;
                out.feature(name, place == 0 ? 1e12 : place == 3000 ? 1e200 : x);
              });
      case DUPLICATES ->
          rewrite(
              rows,
              (out, row, i, name, x) -> {
                out.feature(name, x);
                if (truth.features().contains(name)) {
                  out.feature(name + "_again", x);
                }
              });
      case IDENTIFIER ->
          rewrite(
              rows,
              (out, row, i, name, x) -> {
                out.feature(name, x);
                if (i == 0) {
                  out.feature("request", (before < 0 ? "test" : "r") + (before + row));
                }
              });
      default -> rows;
    };
  }

  /** Gives a row being built whatever takes the place of its i-th feature. */
  private interface Rewrite {
    void feature(BatchBuilder out, int row, int i, String name, double value);
  }

  private static Batch rewrite(Batch rows, Rewrite rewrite) {
    return rewrite(rows, item -> true, rewrite);
  }

  /** Keeps the items that are on sale, and leaves out a row that has none. */
  private static Batch rewrite(Batch rows, Predicate<String> onSale, Rewrite rewrite) {
    BatchBuilder out = Batch.builder();
    SparseRows features = rows.features();
    for (int row = 0; row < rows.size(); row++) {
      List<String> offer =
          IntStream.range(rows.offerStart(row), rows.offerEnd(row))
              .mapToObj(rows::itemName)
              .filter(onSale)
              .toList();
      if (offer.isEmpty()) {
        continue;
      }
      for (int k = features.start(row); k < features.end(row); k++) {
        rewrite.feature(out, row, k - features.start(row), features.name(k), features.values()[k]);
      }
      offer.forEach(out::offer);
      int slot = rows.chosen()[row];
      out.chosen(slot == Batch.NONE ? null : rows.itemName(slot)).endRow();
    }
    return out.build();
  }

  /** Lowers every intercept from 0 until one visit in a hundred ends in a purchase. */
  private static double interceptForRareBuying(Shop shop) {
    Batch offers = shop.freshOffers(20_000);
    ChoiceScores scores = new Scorer(shop.truth()).choices(offers);
    double[] odds = new double[offers.size()];
    Arrays.setAll(odds, row -> Arrays.stream(scores.utilities(row)).map(Math::exp).sum());
    for (int tenths = 0; ; tenths++) {
      double scale = Math.exp(tenths / 10.0);
      if (Arrays.stream(odds).map(x -> x / (x + scale)).average().orElseThrow() <= 0.01) {
        return -tenths / 10.0;
      }
    }
  }
}
