package io.streamwise.choice;

import io.streamwise.linalg.Kernels;
import io.streamwise.window.SparseBuffer;

/**
 * The summed log loss of some rows, as a function of the features in use.
 *
 * @param features the rows, with only those features
 * @param doubts what gives each row's {@link Excess} in its factor scores; empty for none
 */
record WindowLoss(ChoiceRows rows, SparseBuffer features, double[] doubts) implements Term {
  @Override
  public double evaluate(Coefficients point, double[] gradient) {
    Shape shape = point.shape();
    int rank = shape.rank();
    RowLogit logit = new RowLogit(rows, features, point);
    double[] onAttributes = new double[shape.attributes()];
    double[] pull = new double[rank];
    double[] pulls = new double[rank];
    double loss = 0;
    for (int row = 0; row < rows.size(); row++) {
      loss += rows.weights[row] * logit.score(row);
      logit.addGradient(row, gradient, onAttributes, pull);
      if (doubts.length > 0) {
        loss += Excess.ofScores(doubts, row * shape.width() * shape.width(), logit.factors, pull);
      }
      for (int k = 0; k < rank; k++) {
        pulls[k] += pull[k];
        for (int e = features.start(row), end = features.end(row); e < end; e++) {
          gradient[features.column(e) * rank + k] += features.value(e) * pull[k];
        }
      }
    }
    for (int i = 0; i < shape.features(); i++) {
      Kernels.axpy(-rows.features.offsets()[i], pulls, 0, gradient, shape.feature(i), rank);
    }
    Kernels.axpy(1, onAttributes, 0, gradient, shape.attribute(0), shape.attributes());
    return loss;
  }
}
