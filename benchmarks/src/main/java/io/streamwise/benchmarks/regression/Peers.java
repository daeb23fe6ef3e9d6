package io.streamwise.benchmarks.regression;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Runs the scripts in benchmarks/peers, on one thread, and reads the numbers that they print. */
final class Peers {
  private Peers() {}

  /** One line of numbers for each that {@code glmnet.R} prints for the task. */
  static double[][] glmnet(String task, Data data) throws IOException, InterruptedException {
    Path file = Files.createTempFile("streamwise-rows", ".bin");
    try {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
        for (double[][] matrix : List.of(data.x(), data.y())) {
          for (double[] row : matrix) {
            ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * row.length);
            bytes.asDoubleBuffer().put(row);
            out.write(bytes.array());
          }
        }
      }
      String shape = data.x().length + "," + data.x()[0].length + "," + data.y()[0].length;
      return run("Rscript", "benchmarks/peers/glmnet.R", task, file.toString(), shape);
    } finally {
      Files.delete(file);
    }
  }

  /** The seconds that OpenBLAS takes for a Gram update. */
  static double dsyrk(int rows, int columns) throws IOException, InterruptedException {
    return run("python3", "benchmarks/peers/dsyrk.py", "" + rows, "" + columns)[0][0];
  }

  private static double[][] run(String... command) throws IOException, InterruptedException {
    ProcessBuilder builder = new ProcessBuilder(command).redirectError(Redirect.INHERIT);
    builder.environment().put("OPENBLAS_NUM_THREADS", "1");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(command[1] + " failed");
    }
    return output
        .lines()
        .map(
            line ->
                Arrays.stream(line.strip().split(" ")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }
}
