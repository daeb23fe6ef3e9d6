package io.streamwise.message;

/** Where a record was read. */
public record Origin(String topic, int partition, long offset) {
  /** In place of a topic, for a line of a request's body. The offset is then its number. */
  public static final String HTTP = "(http)";
}
