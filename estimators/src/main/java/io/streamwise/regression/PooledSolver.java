package io.streamwise.regression;

import io.streamwise.moments.Moments;
import io.streamwise.moments.Snapshot;

/** A solver that needs one Gram matrix for all targets. See {@link Problem#pooled}. */
public interface PooledSolver extends Solver {
  @Override
  default Snapshot view(Moments moments, Snapshot.Scaling scaling) {
    return Snapshot.of(moments, scaling).pooled();
  }
}
