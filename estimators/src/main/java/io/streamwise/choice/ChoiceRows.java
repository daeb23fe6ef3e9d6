package io.streamwise.choice;

import io.streamwise.window.ColumnView;
import io.streamwise.window.RowWeights;
import io.streamwise.window.SparseBuffer;
import java.util.Arrays;

/** The oldest rows of the window, decoded for one solve. */
final class ChoiceRows {
  final ColumnView features;
  final ColumnView attributes;
  final Offers offers;
  final double[] weights;
  final boolean hasOutside;
  final RowWeights forgetting;

  /** The centred attributes, with a row for each slot if there are any attributes. */
  final SparseBuffer slots;

  private boolean[] selected = new boolean[0];
  private SparseBuffer selection = new SparseBuffer();

  ChoiceRows(
      ColumnView features,
      ColumnView attributes,
      Offers offers,
      double[] weights,
      boolean hasOutside,
      RowWeights forgetting) {
    this.features = features;
    this.attributes = attributes;
    this.offers = offers;
    this.weights = weights;
    this.hasOutside = hasOutside;
    this.forgetting = forgetting;
    boolean[] all = new boolean[attributes.size()];
    Arrays.fill(all, true);
    slots = all.length == 0 ? new SparseBuffer() : attributes.select(all);
  }

  int size() {
    return weights.length;
  }

  double weight() {
    return Arrays.stream(weights).sum();
  }

  Shape shape(int rank) {
    return new Shape(features.size(), attributes.size(), offers.itemCount(), rank);
  }

  /** The rows with only the features that a prior uses. */
  SparseBuffer featuresUsedBy(Prior prior) {
    boolean[] wanted = new boolean[features.size()];
    for (int i = 0; i < wanted.length; i++) {
      wanted[i] = prior.uses(i);
    }
    if (selection.rows() == 0 || !Arrays.equals(wanted, selected)) {
      selected = wanted;
      selection = features.select(wanted);
    }
    return selection;
  }
}
