package io.streamwise.regression;

import io.streamwise.linalg.Matrices;
import io.streamwise.linalg.Svd;
import io.streamwise.moments.Coefficients;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/** Proximal maps: each gives the x nearest to its argument after a penalty of amount × norm(x). */
public final class Thresholds {
  private Thresholds() {}

  public static double soft(double value, double amount) {
    return value > amount ? value - amount : value < -amount ? value + amount : 0;
  }

  /** For the Euclidean norm, in place. */
  public static void group(double[] values, double amount) {
    double norm = Matrices.norm(values);
    Matrices.scale(norm > amount ? 1 - amount / norm : 0, values);
  }

  /** For the largest absolute value, in place: clips at the level that removes {@code amount}. */
  public static void largest(double[] values, double amount) {
    double[] sizes = Arrays.stream(values).map(Math::abs).sorted().toArray();
    double level = 0;
    double sum = 0;
    for (int count = 1; count <= sizes.length; count++) {
      sum += sizes[sizes.length - count];
      level = Math.max(level, (sum - amount) / count);
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.max(-level, Math.min(level, values[i]));
    }
  }

  /** For the trace norm of C, given C' a row for each target. */
  public static Coefficients singular(double[][] rows, double amount) {
    Svd svd = Svd.of(new DMatrixRMaj(rows));
    double[][] u = Matrices.columns(svd.right());
    for (int a = 0; a < u.length; a++) {
      Matrices.scale(soft(svd.values()[a], amount), u[a]);
    }
    return Coefficients.factored(rows[0].length, rows.length, u, Matrices.columns(svd.left()))
        .keep(a -> svd.values()[a] > amount);
  }
}
