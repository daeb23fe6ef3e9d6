package io.streamwise.benchmarks.regression;

import java.lang.management.ManagementFactory;
import java.util.function.Supplier;

/** A result and the processor time that this thread spent on it. */
public record Timed<T>(T value, double seconds) {
  public static <T> Timed<T> of(Supplier<T> task) {
    long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    T value = task.get();
    long end = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    return new Timed<>(value, (end - start) / 1e9);
  }
}
