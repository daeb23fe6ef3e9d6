package io.streamwise.testing;

import java.util.Random;

/** Outcomes that are not normal. */
public final class Draws {
  private Draws() {}

  public static boolean bernoulli(double logOdds, Random random) {
    return random.nextDouble() < 1 / (1 + Math.exp(-logOdds));
  }

  /** Counts the arrivals of a unit-rate process. */
  public static double poisson(double mean, Random random) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }
}
