package io.streamwise.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A record, or one row of it, that was not used.
 *
 * @param row its place in the batch, from 0, or null for a whole record
 * @param text what was sent, if it is UTF-8; otherwise {@code bytes} has it
 * @param schemaId the record's schema header, if it had one
 * @param truncated whether only the start fitted here; the whole is at the origin
 */
public record Rejection(
    @Nullable String model,
    long time,
    String cause,
    Origin origin,
    @Nullable Integer row,
    @Nullable String text,
    byte @Nullable [] bytes,
    byte @Nullable [] schemaId,
    boolean truncated) {

  private static final int LARGEST = 1_000_000;
  private static final int KEPT_OF_LARGE = 1_000;

  public static Rejection of(
      @Nullable String model,
      long time,
      String cause,
      Origin origin,
      @Nullable Integer row,
      byte[] payload,
      byte @Nullable [] schemaId) {
    String text = new String(payload, UTF_8);
    boolean isText = text.indexOf(0) < 0 && Arrays.equals(text.getBytes(UTF_8), payload);
    return new Rejection(
        model,
        time,
        cause,
        origin,
        row,
        isText ? text : null,
        isText ? null : payload,
        schemaId,
        false);
  }

  /** Encodes it, with its payload cut short if a broker with default limits would refuse it. */
  public byte[] fitted(Function<Rejection, byte[]> encoder) {
    byte[] whole = encoder.apply(this);
    return whole.length <= LARGEST
        ? whole
        : encoder.apply(
            new Rejection(
                model,
                time,
                cause,
                origin,
                row,
                null,
                Arrays.copyOf(payload(), KEPT_OF_LARGE),
                null,
                true));
  }

  public byte[] payload() {
    return text != null ? text.getBytes(UTF_8) : bytes != null ? bytes : new byte[0];
  }
}
