package io.streamwise.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The Avro schemas of this release. */
public enum Schemas {
  OBSERVATION("Observation"),
  OBSERVATION_BATCH("ObservationBatch"),
  COMPACT_BATCH("CompactBatch"),
  COMMAND("Command"),
  CATALOG_UPDATE("CatalogUpdate"),
  REQUEST("Request"),
  OUTCOME("Outcome"),
  MODEL("Model"),
  MODEL_PART("ModelPart"),
  METRICS("Metrics"),
  EVENT("Event"),
  REJECTION("Rejection"),
  IMPRESSION("Impression"),
  VISIT("Visit");

  private static final Map<Schemas, WriterSchema> PARSED = new ConcurrentHashMap<>();

  private final String recordName;

  Schemas(String recordName) {
    this.recordName = recordName;
  }

  public String recordName() {
    return recordName;
  }

  public WriterSchema current() {
    return PARSED.computeIfAbsent(this, unused -> WriterSchema.parse(text()));
  }

  public String text() {
    try (InputStream in =
        Schemas.class.getResourceAsStream("/io/streamwise/avro/" + recordName + ".avsc")) {
      return new String(requireNonNull(in).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
