package io.streamwise.assortment;

import java.util.Arrays;

/**
 * The offer of greatest expected revenue under the multinomial logit, exactly.
 *
 * <p>With weights w = exp(utility) and revenues r, an offer S earns more than R just when Σ_S w (r
 * − R) exceeds R times the weight of no purchase. So we pick the S that maximises that sum, raise R
 * to its revenue, and repeat until R stops rising (Dinkelbach's method).
 */
final class RevenueOptimizer {
  private static final double ROUNDING = 1e-9;

  private final Shelf shelf;
  private final Rules rules;
  private final double[] utilities;
  private final double shift;
  private final double outside;
  private final double dearest;

  /** Takes over {@code utilities}. */
  RevenueOptimizer(Shelf shelf, Rules rules, double[] utilities, boolean outsideOption) {
    this.shelf = shelf;
    this.rules = rules;
    this.utilities = utilities;
    double[] ofRequired = Arrays.stream(rules.required).mapToDouble(j -> utilities[j]).toArray();
    rules.taken.stream().forEach(j -> utilities[j] = Double.NEGATIVE_INFINITY);
    double largest = Arrays.stream(ofRequired).max().orElse(Double.NEGATIVE_INFINITY);
    for (double utility : utilities) {
      if (utility > largest) {
        largest = utility;
      }
    }
    shift = largest;
    // Where nobody buys, the order of offers no longer depends on how rarely they do.
    outside = outsideOption ? Math.exp(Math.min(-shift, 200)) : 0;
    dearest = shelf.dearest;
    for (int k = 0; k < ofRequired.length; k++) {
      utilities[rules.required[k]] = ofRequired[k];
    }
  }

  int[] best() {
    int[] best = pick(0, new int[0]);
    double revenue = revenue(best);
    while (revenue < dearest) {
      int[] next = pick(revenue, best);
      double nextRevenue = revenue(next);
      if (!(nextRevenue > revenue)) {
        break;
      }
      best = next;
      revenue = nextRevenue;
    }
    return rules.withRequired(best);
  }

  private int[] pick(double target, int[] incumbents) {
    // The last pick gives a value to beat from the start, so that few exponentials are needed.
    Selection warm = rules.selection();
    for (int j : incumbents) {
      warm.consider(j, value(j, target));
    }
    Selection selection = rules.selection();
    double slack = shift - Math.log1p(-target / dearest) - ROUNDING;
    double bar = Math.log(warm.threshold()) + slack;
    double[] logRevenues = shelf.logRevenues;
    for (int j = 0; j < utilities.length; j++) {
      // w (r − R) is at most w r (1 − R / dearest).
      if (utilities[j] + logRevenues[j] > bar
          && shelf.revenues[j] > target
          && !rules.taken.get(j)) {
        double before = selection.threshold();
        selection.consider(j, value(j, target));
        if (selection.threshold() > before) {
          bar = Math.max(bar, Math.log(selection.threshold()) + slack);
        }
      }
    }
    return selection.members();
  }

  private double value(int item, double target) {
    return Math.exp(utilities[item] - shift) * (shelf.revenues[item] - target);
  }

  private double revenue(int[] picked) {
    double earned = 0;
    double total = outside;
    for (int j : rules.withRequired(picked)) {
      double weight = Math.exp(utilities[j] - shift);
      earned += weight * shelf.revenues[j];
      total += weight;
    }
    return total > 0 ? earned / total : 0;
  }
}
