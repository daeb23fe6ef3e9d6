package io.streamwise.message;

import static java.nio.charset.StandardCharsets.UTF_8;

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

  public byte[] payload() {
    return text != null ? text.getBytes(UTF_8) : bytes != null ? bytes : new byte[0];
  }
}
