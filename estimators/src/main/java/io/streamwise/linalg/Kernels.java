package io.streamwise.linalg;

/** The inner loops, on slices of plain arrays. */
public final class Kernels {
  private Kernels() {}

  /** Σ a[i] b[i] over {@code length} elements from each offset. */
  public static double dot(double[] a, int aFrom, double[] b, int bFrom, int length) {
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += a[aFrom + i] * b[bFrom + i];
    }
    return sum;
  }

  /** y += scale · x over {@code length} elements from each offset. */
  public static void axpy(double scale, double[] x, int xFrom, double[] y, int yFrom, int length) {
    for (int i = 0; i < length; i++) {
      y[yFrom + i] += scale * x[xFrom + i];
    }
  }

  /** Replaces utilities by their probabilities, and returns the log of the sum of exponentials. */
  public static double softmax(double[] values, int from, int length) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = from; i < from + length; i++) {
      largest = values[i] > largest ? values[i] : largest;
    }
    double sum = 0;
    for (int i = from; i < from + length; i++) {
      values[i] = Math.exp(values[i] - largest);
      sum += values[i];
    }
    for (int i = from; i < from + length; i++) {
      values[i] /= sum;
    }
    return largest + Math.log(sum);
  }
}
