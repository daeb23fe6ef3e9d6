package io.streamwise.assortment;

import io.streamwise.data.NameIndex;
import io.streamwise.linalg.Kernels;
import io.streamwise.model.Choice;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;

/** The items on sale, laid out a factor at a time so that scoring them all is a few long loops. */
final class Shelf {
  final List<CatalogItem> items;
  final NameIndex names = new NameIndex();
  final NameIndex categoryNames = new NameIndex();
  final double[] revenues;
  final double[] logRevenues;
  final int[] categories;
  final double dearest;

  private final double[] base;
  private final double[][] loadings;
  private final double[][] variances;
  private final double[] centres;

  /** The items, whose attributes add {@code attributeUtilities}, under a choice model. */
  Shelf(List<CatalogItem> items, double[] attributeUtilities, Scorer scorer, Choice choice) {
    Estimate estimate = scorer.estimate();
    int count = items.size();
    int rank = estimate.rank();
    this.items = items;
    revenues = new double[count];
    logRevenues = new double[count];
    categories = new int[count];
    base = attributeUtilities;
    loadings = new double[rank][count];
    variances = new double[rank + 1][count];
    centres = choice.factorCentres();
    for (int j = 0; j < count; j++) {
      CatalogItem item = items.get(j);
      names.add(item.item());
      revenues[j] = item.revenue();
      logRevenues[j] = Math.log(item.revenue());
      String category = item.category();
      categories[j] = category == null ? NameIndex.ABSENT : categoryNames.add(category);
      int output = scorer.output(item.item());
      boolean known = output != NameIndex.ABSENT;
      base[j] += known ? estimate.intercepts()[output] : choice.newItemIntercept();
      double[] row = known ? estimate.v()[output] : choice.newItemLoadings();
      double[] deviations = choice.deviations()[known ? output : estimate.outputs().size()];
      for (int k = 0; k < rank; k++) {
        loadings[k][j] = row[k];
      }
      for (int k = 0; k <= rank; k++) {
        variances[k][j] = deviations[k] * deviations[k];
      }
    }
    dearest = Arrays.stream(revenues).max().orElse(0);
  }

  int size() {
    return items.size();
  }

  /** Each item's utility for a customer with these factor scores. */
  double[] utilities(double[] factors) {
    double[] utilities = base.clone();
    Kernels.combine(factors, loadings, utilities);
    return utilities;
  }

  /** Adds to each utility a draw of its posterior error. */
  void perturb(double[] utilities, double[] factors, RandomGenerator random) {
    double[] leverages = new double[factors.length + 1];
    leverages[0] = 1;
    for (int k = 0; k < factors.length; k++) {
      leverages[k + 1] = (factors[k] - centres[k]) * (factors[k] - centres[k]);
    }
    double[] variance = new double[utilities.length];
    Kernels.combine(leverages, variances, variance);
    for (int from = 0; from < utilities.length; from += Noise.RUN) {
      int count = Math.min(Noise.RUN, utilities.length - from);
      int offset = random.nextInt(Noise.NORMALS.length - Noise.RUN) - from;
      for (int j = from; j < from + count; j++) {
        utilities[j] += Math.sqrt(variance[j]) * Noise.NORMALS[offset + j];
      }
    }
  }

  /**
   * Normal draws, read in runs from a random place: drawing afresh would cost more than scoring.
   */
  private static final class Noise {
    static final int RUN = 256;
    static final double[] NORMALS =
        DoubleStream.generate(new Random(1)::nextGaussian).limit(1 << 16).toArray();
  }
}
