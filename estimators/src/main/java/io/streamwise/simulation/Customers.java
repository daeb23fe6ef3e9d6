package io.streamwise.simulation;

import io.streamwise.data.BatchBuilder;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** A population of customers. */
interface Customers {
  /** Gives the builder's unfinished row the features of one more customer. */
  void draw(UniformRandomProvider random, BatchBuilder row);

  /** Standard normal features, of which the i-th and the j-th have correlation 0.5^|i − j|. */
  static Customers correlated(List<String> features) {
    double innovation = Math.sqrt(0.75);
    return (random, row) -> {
      ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(random);
      double value = normal.sample();
      for (String feature : features) {
        row.feature(feature, value);
        value = 0.5 * value + innovation * normal.sample();
      }
    };
  }

  /** Indicators, of which each customer has one from each of {@code set} equal runs. */
  static Customers sparse(List<String> features, int set) {
    return (random, row) -> {
      for (int run = 0; run < set; run++) {
        int from = run * features.size() / set;
        int length = (run + 1) * features.size() / set - from;
        // Cubing skews the draw, so that a run has a few common features and a long tail.
        double place = random.nextDouble();
        row.feature(features.get(from + (int) (place * place * place * length)), 1);
      }
    };
  }
}
