package io.streamwise.bayes;

import io.streamwise.chain.Chain;
import io.streamwise.chain.Run;
import io.streamwise.chain.Variates;
import io.streamwise.data.BadInputException;
import io.streamwise.learn.Method;
import io.streamwise.learn.Work;
import io.streamwise.linalg.Matrices;
import io.streamwise.linalg.Matrix;
import io.streamwise.model.Details;
import io.streamwise.model.Uncertainty;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Moments;
import io.streamwise.moments.Problem;
import io.streamwise.moments.Snapshot;
import io.streamwise.regression.Fit;
import io.streamwise.regression.MomentEstimator;
import io.streamwise.regression.PooledSolver;
import io.streamwise.settings.CommonSettings;
import io.streamwise.settings.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The Bayesian methods on moments. A tuning starts its chains cold and apart. An update freezes the
 * new moments and goes on from where each chain was, briefly.
 */
public final class Samplers implements PooledSolver {
  /** Beyond this, too few draws could be kept for quantiles. */
  private static final int MOST_COEFFICIENTS = 50_000;

  public static final Method<Moments> FB_SRRR =
      method(
          "fb-srrr",
          "Credible intervals that average over which features matter and over the rank.",
          FbSrrr::start,
          FbSrrr::new);

  public static final Method<Moments> BPRR =
      method(
          "bprr",
          "Which targets share a low rank and which need their own regression, with intervals.",
          Bprr::start,
          Bprr::new);

  public static final Method<Moments> BSRR =
      method(
          "bsrr",
          "One choice of rank, features and targets, with intervals for what remains.",
          Bsrr::start,
          Bsrr::resume);

  public static final Method<Moments> BRECS =
      method(
          "brecs",
          "The probability of each link from a feature to a target, with intervals.",
          Brecs::start,
          Brecs::new);

  private interface Start {
    List<Chain> chains(Evidence evidence, IntFunction<Variates> random, Work work);
  }

  private interface Resume {
    Chain chain(Evidence evidence, Function<String, Matrix> state, Variates random);
  }

  private final Start start;
  private final Resume resume;
  private final int seed;
  private final OptionalInt sweeps;

  private Samplers(Settings settings, Start start, Resume resume) {
    this.start = start;
    this.resume = resume;
    seed = settings.get(CommonSettings.SEED);
    sweeps = settings.get(Run.SWEEPS);
  }

  private static Method<Moments> method(String name, String summary, Start start, Resume resume) {
    return MomentEstimator.method(
        name, summary, List.of(Run.SWEEPS), settings -> new Samplers(settings, start, resume));
  }

  @Override
  public Fit tune(Snapshot snapshot, Work work) {
    Problem all = snapshot.all();
    if ((long) all.features() * all.targets() > MOST_COEFFICIENTS) {
      throw new BadInputException(
          "a Bayesian method takes at most "
              + MOST_COEFFICIENTS
              + " coefficients, not "
              + all.features()
              + " features by "
              + all.targets()
              + " targets; lower max-features or use cure");
    }
    double[] noise = Evidence.noise(snapshot, work);
    Evidence evidence = Evidence.of(all, noise);
    List<Chain> chains = start.chains(evidence, c -> new Variates(seed, 0, c), work);
    Run run = Run.cold(chains, sweeps, work);
    return publish(snapshot, evidence, noise, 0, chains, run);
  }

  @Override
  public Fit update(Snapshot snapshot, Fit previous, Work work) {
    double[] noise = previous.kept("noise").row(0);
    long epoch = 1 + (long) previous.kept("epoch").get(0, 0);
    Evidence evidence = Evidence.of(snapshot.all(), noise);
    List<Chain> chains =
        IntStream.range(0, Run.CHAINS)
            .mapToObj(
                c ->
                    resume.chain(
                        evidence, name -> previous.kept(c + name), new Variates(seed, epoch, c)))
            .toList();
    return publish(snapshot, evidence, noise, epoch, chains, Run.warm(chains, sweeps, work));
  }

  private static Fit publish(
      Snapshot snapshot,
      Evidence evidence,
      double[] noise,
      long epoch,
      List<Chain> chains,
      Run run) {
    double[] deviations = Evidence.deviations(snapshot.all());
    Matrix mean = run.mean();
    double[] x = new double[deviations.length];
    Arrays.setAll(x, j -> deviations[j] * snapshot.features().scales()[j]);
    double[] y = new double[noise.length];
    Arrays.setAll(y, k -> noise[k] * snapshot.targets().scales()[k]);
    Matrix units = mean.like((k, j) -> y[k] / x[j]);
    double[] errors = Matrices.scaled(1 + 1 / evidence.rows(), run.noise());
    Uncertainty report =
        run.report(
            snapshot.features().names(),
            snapshot.targets().names(),
            units,
            Spreads.of(run, evidence.gram().times(1 / evidence.rows()), errors, units, y));
    Map<String, Matrix> iterate = new TreeMap<>();
    for (int c = 0; c < chains.size(); c++) {
      for (Map.Entry<String, Matrix> part : chains.get(c).state().entrySet()) {
        iterate.put(c + part.getKey(), part.getValue());
      }
    }
    iterate.put("noise", Matrix.of(noise));
    iterate.put("epoch", Matrix.of(new double[] {(double) epoch}));
    return new Fit(
        Coefficients.byTarget(
            mean.like((k, j) -> mean.get(k, j) * noise[k] / deviations[j]).rows()),
        new Details(new TreeMap<>(chains.get(0).tuning())).with(report),
        iterate);
  }
}
