package io.streamwise.bayes;

import io.streamwise.chain.Chain;
import io.streamwise.chain.Draw;
import io.streamwise.chain.Variates;
import io.streamwise.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The Gibbs sampler of Yang's section 4.3.1, for the pseudo-likelihood exp(−2 Σ hinge). Each sweep
 * draws a rank by its weight, and moves that rank's own point.
 *
 * <p>The printed conditional of the loadings divides by λ where it should by √λ; here both factors
 * are drawn from the same quadratic.
 */
final class HingeChain implements Chain {
  /** The inverse Gaussian has no mean for a row exactly on the margin. */
  private static final double NEAREST = 1e-8;

  private final Likelihood likelihood;
  private final List<Loadings> points;
  private final double[] logWeights;
  private final Variates random;

  HingeChain(Likelihood likelihood, List<Loadings> starts, double[] logWeights, Variates random) {
    this.likelihood = likelihood;
    this.points = new ArrayList<>(starts);
    this.logWeights = logWeights;
    this.random = random;
  }

  /** The draw is the point before it moves, whose margins are at hand. */
  @Override
  public Draw sweep() {
    int chosen = random.categorical(logWeights);
    Loadings point = points.get(chosen);
    Matrix coefficients = point.coefficients();
    List<Matrix> curvatures = new ArrayList<>();
    List<double[]> linear = new ArrayList<>();
    double loss = 0;
    for (int k = 0; k < coefficients.height(); k++) {
      double[] predictors = likelihood.predictors(coefficients.row(k));
      double[] weights = likelihood.weights(k);
      double[] bends = new double[weights.length];
      double[] pulls = new double[weights.length];
      for (int i = 0; i < weights.length; i++) {
        if (weights[i] > 0) {
          double label = likelihood.label(k, i);
          double shortfall = weights[i] * (1 - label * predictors[i]);
          // This is 1/λ.
          double latent = random.inverseGaussian(1 / Math.max(NEAREST, Math.abs(shortfall)));
          bends[i] = latent * weights[i] * weights[i];
          pulls[i] = label * (weights[i] + bends[i]);
          loss += 2 * Math.max(0, shortfall);
        }
      }
      curvatures.add(likelihood.gram(point.places(), bends));
      linear.add(likelihood.rows.columns().times(pulls));
    }
    points.set(chosen, point.pass(curvatures, linear, random::normal));
    return new Draw(
        coefficients, Draw.none(), -loss, point.rank(), Draw.none(), Draw.none(), Draw.none());
  }

  @Override
  public double cost() {
    double width = points.get(0).places().length;
    double entries = width * points.get(0).rank();
    return likelihood.rows.outputs()
            * (likelihood.rows.size() * (width * width / 2 + 100) + entries * entries / 2)
        + Math.pow(entries, 3) / 6;
  }

  @Override
  public Map<String, Matrix> state() {
    Map<String, Matrix> state = new TreeMap<>();
    points.forEach(point -> state.putAll(point.state("" + point.rank())));
    return state;
  }
}
