package io.streamwise.window;

import io.streamwise.linalg.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Decides by empirical Bayes which features matter, and how far to shrink each.
 *
 * <p>A feature's row of coefficients is normal, with a variance that is either its group's
 * <em>background</em> or, with the group's own probability, a larger one drawn from a half-Cauchy
 * scale. The levels of a string form a group, and the numbers form another. A background of 0 gives
 * a spike and slab, for sparse signals; a positive one gives a ridge, for many small effects, and
 * is used only where the group's marginal likelihood clearly asks for it.
 */
public final class FeatureShrinkage {
  private static final int SCALES = 15;
  private static final double LARGEST_VARIANCE = 64;
  private static final double SCALE_STEP = 4;

  /** The log likelihood that a background must gain. */
  private static final double BACKGROUND_COST = 3;

  /** Effects with a lower ratio of signal to noise cannot be told from none, one at a time. */
  private static final double DETECTABLE = 2;

  private static final double[] VARIANCES = new double[SCALES];
  private static final double[] SLAB = new double[SCALES];

  static {
    Arrays.setAll(VARIANCES, s -> LARGEST_VARIANCE / Math.pow(SCALE_STEP, s));
    Arrays.setAll(SLAB, s -> Math.sqrt(VARIANCES[s]) / (1 + VARIANCES[s]));
    double sum = Arrays.stream(SLAB).sum();
    Arrays.setAll(SLAB, s -> SLAB[s] / sum);
  }

  /** One feature's likelihood under each variance and last under none, relative to the largest. */
  private record Feature(int column, double information, double[] likelihoods, double[] slabs) {}

  private record Mixture(int background, double share, double evidence) {}

  private final double[] shape;
  private final Map<Integer, List<Feature>> groups = new TreeMap<>();
  private double cost;

  /**
   * Starts with no features.
   *
   * @param shape how a row's variance is shared among its coordinates, largest first; sums to 1
   */
  public FeatureShrinkage(double[] shape) {
    this.shape = shape;
  }

  /**
   * Adds a feature.
   *
   * @param information the precision with which the data fix each coordinate of its row
   * @param scores each coordinate's unshrunk estimate, in standard errors
   */
  public void add(int column, int group, double information, double[] scores) {
    double[] likelihoods = new double[SCALES + 1];
    for (int s = 0; s < SCALES; s++) {
      double determinant = 1;
      for (int k = 0; k < shape.length; k++) {
        double signal = VARIANCES[s] * shape[k] * information;
        likelihoods[s] += 0.5 * scores[k] * scores[k] * signal / (1 + signal);
        determinant *= 1 + signal;
        if (determinant > 1e100 || k == shape.length - 1) {
          likelihoods[s] -= 0.5 * Math.log(determinant);
          determinant = 1;
        }
      }
    }
    Kernels.softmax(likelihoods, 0, SCALES + 1);
    // slabs[s] is the likelihood of a slab over the variances above the s-th.
    double[] slabs = new double[SCALES + 1];
    double weight = 0;
    double sum = 0;
    for (int s = 0; s < SCALES; s++) {
      if (inSlab(s, information)) {
        weight += SLAB[s];
        sum += SLAB[s] * likelihoods[s];
      }
      slabs[s + 1] = sum / weight;
    }
    groups
        .computeIfAbsent(group, key -> new ArrayList<>())
        .add(new Feature(column, information, likelihoods, slabs));
  }

  /**
   * The prior variance of each column's row, which is 0 for those left out.
   *
   * @param before the last answer; a feature near the threshold stays as it was
   */
  public double[] variances(double[] before) {
    double[] variances = new double[before.length];
    for (List<Feature> group : groups.values()) {
      Mixture best = fit(group, SCALES);
      for (int background = 1; background < SCALES && group.size() > 1; background++) {
        Mixture mixture = fit(group, background);
        best = mixture.evidence > best.evidence ? mixture : best;
      }
      for (Feature feature : group) {
        double chance = slabChance(feature, best.background, best.share);
        if (best.background < SCALES) {
          variances[feature.column] = equivalentVariance(feature, best.background, chance);
        } else if (chance > (before[feature.column] > 0 ? 0.4 : 0.6)) {
          variances[feature.column] = equivalentVariance(feature, SCALES, chance);
          cost -= Math.log(best.share);
        }
      }
    }
    return variances;
  }

  /** What naming the features chosen one by one cost, in log probability. */
  public double cost() {
    return cost;
  }

  private boolean inSlab(int scale, double information) {
    return scale == 0 || VARIANCES[scale] * shape[0] * information >= DETECTABLE;
  }

  private static Mixture fit(List<Feature> group, int background) {
    double share = 0.5 / Math.sqrt(group.size());
    for (int step = 0; step < 4; step++) {
      double expected = 0;
      for (Feature feature : group) {
        expected += slabChance(feature, background, share);
      }
      share = (expected + 0.25) / (group.size() + 2);
    }
    double evidence = background < SCALES ? -BACKGROUND_COST : 0;
    for (Feature feature : group) {
      evidence += Math.log(likelihood(feature, background, share));
    }
    return new Mixture(background, share, evidence);
  }

  private static double likelihood(Feature feature, int background, double share) {
    return share * feature.slabs[background]
        + (1 - share) * feature.likelihoods[background]
        + Double.MIN_NORMAL;
  }

  private static double slabChance(Feature feature, int background, double share) {
    return share * feature.slabs[background] / likelihood(feature, background, share);
  }

  /** The one variance that shrinks the leading coordinate as the whole mixture does. */
  private double equivalentVariance(Feature feature, int background, double slabChance) {
    double information = shape[0] * feature.information;
    double weight = Double.MIN_NORMAL;
    double lost = Double.MIN_NORMAL;
    for (int s = 0; s < background && inSlab(s, feature.information); s++) {
      weight += SLAB[s] * feature.likelihoods[s];
      lost += SLAB[s] * feature.likelihoods[s] / (1 + VARIANCES[s] * information);
    }
    double backgroundVariance = background < SCALES ? VARIANCES[background] : 0;
    double shrinkage =
        slabChance * lost / weight + (1 - slabChance) / (1 + backgroundVariance * information);
    return Math.max(VARIANCES[SCALES - 1], (1 / shrinkage - 1) / information);
  }
}
