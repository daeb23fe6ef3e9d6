package io.streamwise.input;

import io.streamwise.data.Batch;
import io.streamwise.data.NumericFields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a file, in order.
 *
 * @param id the id of the batch that the file gave them in, if it did
 * @param lines the line on which each row starts
 * @param propensities each row's, or NaN
 * @param bad the rows among them that could not be read
 */
public record Chunk(
    Batch batch, @Nullable String id, long[] lines, double[] propensities, List<BadLine> bad) {

  /** A row that cannot be used. Its text is kept where the format is JSON. */
  public record BadLine(long line, String cause, byte[] text) {}

  static final int ROWS = 2_000;
  static final long ENTRIES = 1 << 16;

  /** The same rows with their numbers-as-strings read as numbers. */
  Chunk resolvedBy(NumericFields numeric) {
    return new Chunk(numeric.resolve(batch), id, lines, propensities, bad);
  }
}
