package io.streamwise.assortment;

import io.streamwise.data.NameIndex;
import io.streamwise.model.Choice;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import java.util.Arrays;
import java.util.List;

/** The items on sale, laid out a factor at a time so that scoring them all is a few long loops. */
final class Shelf {
  final List<CatalogItem> items;
  final NameIndex names = new NameIndex();
  final NameIndex categoryNames = new NameIndex();
  final double[] revenues;
  final int[] categories;

  /** Each item's utility where every factor is zero. */
  final double[] base;

  /** The same plus the logarithm of its revenue. */
  final double[] logEarnings;

  final double[][] loadings;
  final double[] centres;

  /** Item by item, the posterior variances of its intercept and then of its loadings. */
  final double[] variances;

  /** Their means over the items. */
  final double[] typicalVariances;

  /** The most that any of an item's deviations is over the typical one. */
  final double[] spreads;

  /** The items, dearest first, whose attributes add {@code attributeUtilities}. */
  Shelf(List<CatalogItem> items, double[] attributeUtilities, Scorer scorer, Choice choice) {
    Estimate estimate = scorer.estimate();
    int count = items.size();
    int rank = estimate.rank();
    this.items = items;
    revenues = new double[count];
    logEarnings = new double[count];
    categories = new int[count];
    base = attributeUtilities;
    loadings = new double[rank][count];
    variances = new double[(rank + 1) * count];
    typicalVariances = new double[rank + 1];
    spreads = new double[count];
    centres = choice.factorCentres();
    for (int j = 0; j < count; j++) {
      CatalogItem item = items.get(j);
      names.add(item.item());
      revenues[j] = item.revenue();
      String category = item.category();
      categories[j] = category == null ? NameIndex.ABSENT : categoryNames.add(category);
      int output = scorer.output(item.item());
      boolean known = output != NameIndex.ABSENT;
      base[j] += known ? estimate.intercepts()[output] : choice.newItemIntercept();
      logEarnings[j] = base[j] + Math.log(item.revenue());
      double[] row = known ? estimate.v()[output] : choice.newItemLoadings();
      double[] deviations = choice.deviations()[known ? output : estimate.outputs().size()];
      for (int k = 0; k < rank; k++) {
        loadings[k][j] = row[k];
      }
      for (int k = 0; k <= rank; k++) {
        variances[j * (rank + 1) + k] = deviations[k] * deviations[k];
        typicalVariances[k] += deviations[k] * deviations[k] / count;
      }
    }
    Arrays.setAll(spreads, this::spread);
  }

  private double spread(int item) {
    double most = 0;
    for (int k = 0; k < typicalVariances.length; k++) {
      if (typicalVariances[k] > 0) {
        most = Math.max(most, variances[item * typicalVariances.length + k] / typicalVariances[k]);
      }
    }
    return Math.sqrt(most);
  }

  int countDearerThan(double revenue) {
    int low = 0;
    for (int high = revenues.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (revenues[middle] > revenue) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  int size() {
    return items.size();
  }
}
