package io.streamwise.choice;

import io.streamwise.linalg.Kernels;
import io.streamwise.window.SparseBuffer;

/** The choice probabilities of one row at a time (eq. 4). It allocates nothing per row. */
final class RowLogit {
  /** The row's alternatives: its offer, then no purchase if that is possible. */
  final int[] items;

  final double[] probabilities;

  /** The row's factor scores x'U. */
  final double[] factors;

  int size;
  int chosen;

  private final ChoiceRows rows;
  private final SparseBuffer features;
  private final Shape shape;
  private final double[] values;
  private final double[] attributes;
  private final double[] offsets;

  /** Scores at a point whose U is 0 outside the columns of {@code features}. */
  RowLogit(ChoiceRows rows, SparseBuffer features, Coefficients point) {
    this.rows = rows;
    this.features = features;
    shape = point.shape();
    values = point.values();
    attributes = point.attributes();
    items = new int[rows.offers.largestOffer() + 1];
    probabilities = new double[items.length];
    factors = new double[shape.rank()];
    offsets = Algebra.times(Algebra.row(rows.features.offsets()), point.u()).data;
  }

  /** Moves to a row, and returns its log loss (eq. 5). */
  double score(int row) {
    int rank = factors.length;
    int from = features.start(row);
    int to = features.end(row);
    for (int k = 0; k < rank; k++) {
      double sum = -offsets[k];
      for (int e = from; e < to; e++) {
        sum += features.value(e) * values[features.column(e) * rank + k];
      }
      factors[k] = sum;
    }
    int start = rows.offers.start(row);
    int offered = rows.offers.start(row + 1) - start;
    for (int s = 0; s < offered; s++) {
      items[s] = rows.offers.item(start + s);
    }
    items[offered] = Offers.OUTSIDE;
    size = rows.hasOutside ? offered + 1 : offered;
    int first = shape.item(0);
    for (int s = 0; s < size; s++) {
      probabilities[s] = values[first + items[s] * (rank + 1)];
    }
    for (int k = 0; k < rank; k++) {
      double factor = factors[k];
      for (int s = 0; s < size; s++) {
        probabilities[s] += factor * values[first + items[s] * (rank + 1) + k + 1];
      }
    }
    for (int s = 0; s < offered && attributes.length > 0; s++) {
      probabilities[s] += rows.slots.dot(start + s, attributes);
    }
    chosen = rows.offers.chosen(row);
    double utility = probabilities[chosen];
    return Kernels.softmax(probabilities, 0, size) - utility;
  }

  /** The derivative of the row's loss in an alternative's utility. */
  double residual(int s) {
    return s == chosen ? probabilities[s] - 1 : probabilities[s];
  }

  /**
   * Adds the row's gradient in the items' and attributes' coefficients, and sets {@code pull} to
   * its gradient in the factor scores.
   */
  void addGradient(int row, double[] gradient, double[] attributeGradient, double[] pull) {
    int width = factors.length + 1;
    int first = shape.item(0);
    double weight = rows.weights[row];
    for (int s = 0; s < size; s++) {
      gradient[first + items[s] * width] += weight * residual(s);
    }
    for (int k = 1; k < width; k++) {
      double factor = weight * factors[k - 1];
      int at = first + items[chosen] * width + k;
      double sum = -values[at];
      gradient[at] -= factor;
      for (int s = 0; s < size; s++) {
        at = first + items[s] * width + k;
        sum += probabilities[s] * values[at];
        gradient[at] += probabilities[s] * factor;
      }
      pull[k - 1] = weight * sum;
    }
    int start = rows.offers.start(row);
    for (int slot = start; attributes.length > 0 && slot < rows.offers.start(row + 1); slot++) {
      rows.slots.addTo(slot, weight * residual(slot - start), attributeGradient);
    }
  }
}
