package io.streamwise.bayes;

import static java.util.Objects.requireNonNull;

import io.streamwise.chain.Chain;
import io.streamwise.chain.Draw;
import io.streamwise.chain.Variates;
import io.streamwise.learn.Work;
import io.streamwise.linalg.Kernels;
import io.streamwise.linalg.Matrices;
import io.streamwise.linalg.Matrix;
import io.streamwise.linalg.Spectral;
import io.streamwise.linalg.Triangle;
import io.streamwise.moments.Coefficients;
import io.streamwise.regression.Factors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The column-sharing sampler of Pintado Serrano, "Bayesian reduced-rank regression", chapter 2. The
 * rank is how many of the stored components are in use, and the rest follow their prior.
 *
 * <p>The rank's conditional is its likelihood alone: equation A.4 also has prior densities, which
 * cancel. Its Dirichlet weights are integrated out, leaving it uniform.
 */
final class Brecs implements Chain {
  private static final int MOST_COMPONENTS = 20;

  private final Evidence evidence;
  private final Variates random;
  private final double[][] a;
  private final double[][] b;
  private final List<DirichletLaplace> priors;

  /** The unit of A's prior. */
  private final double unit;

  private Errors errors;
  private int rank;

  Brecs(Evidence evidence, Function<String, Matrix> state, Variates random) {
    this.evidence = evidence;
    this.random = random;
    a = Matrices.copy(state.apply("a").rows());
    b = Matrices.copy(state.apply("b").rows());
    priors = Arrays.stream(state.apply("shapes").row(0)).mapToObj(DirichletLaplace::new).toList();
    unit = state.apply("unit").get(0, 0);
    rank = (int) state.apply("rank").get(0, 0);
    errors = Errors.of(state.apply("precision"));
  }

  /** One chain starts at the most components, and the other at the number that BIC prefers. */
  static List<Chain> start(Evidence evidence, IntFunction<Variates> random, Work work) {
    work.checkpoint();
    int p = evidence.features();
    int q = evidence.targets();
    int most = Math.min(MOST_COMPONENTS, Math.min(p, q));
    Matrix dense = evidence.denseFit();
    Spectral.Pairs pairs = Spectral.leading(dense.around(evidence.gram()), most);
    Factors layers =
        Factors.of(Coefficients.factored(pairs.vectors().times(dense), pairs.vectors())).tidy();
    long preferred =
        IntStream.range(0, pairs.values().length)
            .takeWhile(h -> pairs.values()[h] / 2 > (p + q - 2 * h - 1) * evidence.price())
            .count();
    int[] leading = IntStream.range(0, layers.rank()).toArray();
    Matrix left = layers.du().times(1 / Math.sqrt(q)).spreadRows(leading, most);
    Matrix right = layers.v().times(Math.sqrt(q)).spreadRows(leading, most);
    double unit = Math.sqrt(evidence.signal());
    List<Chain> chains = new ArrayList<>();
    for (int rank : new int[] {most, (int) Math.max(1, preferred)}) {
      Map<String, Matrix> state = state(left, right, unit, rank, Matrix.identity(q));
      chains.add(
          new Brecs(
              evidence, name -> requireNonNull(state.get(name)), random.apply(chains.size())));
    }
    return chains;
  }

  @Override
  public Draw sweep() {
    Matrix precision = errors.precision();
    Matrix gram = evidence.gram();
    Matrix rest = evidence.cross().minus(coefficients().times(gram));
    for (int h = 0; h < a.length; h++) {
      if (h < rank) {
        addFitted(1, h, rest);
        drawComponent(h, rest, precision);
        addFitted(-1, h, rest);
      } else {
        a[h] = Matrices.scaled(unit, priors.get(h).fromPrior(gram.height(), random));
        b[h] = random.normals(1, evidence.targets()).row(0);
      }
    }
    rank = 1 + random.categorical(rankWeights(precision));
    Matrix coefficients = coefficients();
    errors = Errors.draw(evidence, coefficients, random);
    // Section 2.3.1: a link counts where an adaptive soft threshold would leave it.
    Matrix links =
        coefficients.like(
            (k, j) -> Math.pow(Math.abs(coefficients.get(k, j)), 3) * gram.get(j, j) > 1 ? 1 : 0);
    return new Draw(
        coefficients,
        errors.covariance().diagonal(),
        errors.logLikelihood(),
        rank,
        Draw.marking(links.transpose().rowSupport(), gram.height()),
        Arrays.stream(links.rows()).flatMapToDouble(Arrays::stream).toArray(),
        Draw.none());
  }

  private void drawComponent(int h, Matrix rest, Matrix precision) {
    Matrix gram = evidence.gram();
    double size = Kernels.dot(a[h], gram.times(a[h]));
    b[h] =
        random.normal(
            Triangle.of(precision.times(size).plusDiagonal(k -> 1)),
            precision.times(rest.times(a[h])));
    double[] weighted = precision.times(b[h]);
    double loading = Kernels.dot(b[h], weighted);
    // Prior variances can be minute, so the draw is of the entries over their deviations.
    double[] scales =
        Matrices.scaled(unit, priors.get(h).deviations(Matrices.scaled(1 / unit, a[h]), random));
    double[] linear = Matrices.transposeTimes(rest.rows(), weighted, scales.length);
    Arrays.setAll(linear, j -> linear[j] * scales[j]);
    Matrix scaled =
        gram.like(
            (i, j) ->
                loading * scales[i] * scales[j] * gram.get(i, j) * (i == j ? 1 + 1e-12 : 1)
                    + (i == j ? 1 : 0));
    double[] standard = random.normal(Triangle.of(scaled), linear);
    Arrays.setAll(a[h], j -> standard[j] * scales[j]);
  }

  private void addFitted(double sign, int h, Matrix rest) {
    double[] fitted = evidence.gram().times(a[h]);
    for (int k = 0; k < rest.height(); k++) {
      Kernels.axpy(sign * b[h][k], fitted, rest.row(k));
    }
  }

  /** The log-likelihood of the first 1, 2, 3... components. */
  private double[] rankWeights(Matrix precision) {
    Matrix sizes = Matrix.of(a).around(evidence.gram());
    Matrix loadings = Matrix.of(b).around(precision);
    Matrix linear = Matrix.of(b).times(precision).times(evidence.cross());
    double[] weights = new double[a.length];
    for (int h = 0; h < a.length; h++) {
      weights[h] =
          (h == 0 ? 0 : weights[h - 1])
              + Kernels.dot(linear.row(h), a[h])
              - Kernels.dot(sizes.row(h), 0, loadings.row(h), 0, h)
              - sizes.get(h, h) * loadings.get(h, h) / 2;
    }
    return weights;
  }

  private Matrix coefficients() {
    return Matrix.of(b).firstRows(rank).transpose().times(Matrix.of(a).firstRows(rank));
  }

  @Override
  public Map<String, Matrix> state() {
    Map<String, Matrix> state =
        new TreeMap<>(
            state(
                Matrix.of(Matrices.copy(a)),
                Matrix.of(Matrices.copy(b)),
                unit,
                rank,
                errors.precision()));
    state.put("shapes", Matrix.of(1, a.length, (i, h) -> priors.get(h).shape()));
    return state;
  }

  static Map<String, Matrix> state(Matrix a, Matrix b, double unit, int rank, Matrix precision) {
    return Map.of(
        "a",
        a,
        "b",
        b,
        "shapes",
        Matrix.of(1, a.height(), (i, h) -> DirichletLaplace.MIDDLE),
        "unit",
        Matrix.of(new double[] {unit}),
        "rank",
        Matrix.of(new double[] {rank}),
        "precision",
        precision);
  }
}
