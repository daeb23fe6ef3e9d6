package io.streamwise.benchmarks.regression;

import io.streamwise.benchmarks.Parts;

/** Measures the figures of docs/regression-figures.md. */
public final class Study {
  static final String PAGE = "regression-figures.md";

  private Study() {}

  public static void main(String[] parts) throws Exception {
    new Parts()
        .add("precision", Precision::run)
        .add("diabetes", RealData::diabetes)
        .add("yeast", RealData::yeast)
        .add("layers", ModelThree::run)
        .add("signals", Signals::run)
        .add("speed", Speed::besideGlmnet)
        .add("wide", Speed::wide)
        .add("kernels", KernelSpeed::run)
        .run(parts);
  }
}
