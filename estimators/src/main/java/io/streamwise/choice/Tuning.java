package io.streamwise.choice;

import io.streamwise.settings.CommonSettings;
import io.streamwise.settings.Settings;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/** The settings that shape a fit. An empty rank or penalty is chosen from the data. */
record Tuning(OptionalInt rank, OptionalDouble lambda, int seed) {
  static Tuning of(Settings settings) {
    OptionalInt rank = settings.get(CommonSettings.RANK);
    OptionalDouble lambda = settings.get(CommonSettings.LAMBDA);
    // Choosing a rank is a penalty too, and 0 asks for none of any kind.
    boolean unpenalised = lambda.isPresent() && lambda.getAsDouble() == 0;
    return new Tuning(
        rank.isEmpty() && unpenalised ? OptionalInt.of(CommonSettings.FULL_RANK) : rank,
        lambda,
        settings.get(CommonSettings.SEED));
  }

  Penalty penalty() {
    return lambda.isPresent()
        ? new GroupLasso(lambda.getAsDouble())
        : new EmpiricalBayes(rank.isEmpty());
  }
}
