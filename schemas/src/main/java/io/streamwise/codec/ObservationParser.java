package io.streamwise.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.data.Limits;
import io.streamwise.data.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads JSON records of observations into one growing batch. A record is a bare observation, a
 * batch, or an array of observations. A bad row is set aside and the rest are kept.
 */
public final class ObservationParser {
  private final BatchBuilder rows = Batch.builder();
  private final RowParser row = new RowParser(rows);
  private final List<Observations.BadRow> bad = new ArrayList<>();
  private double[] propensities = new double[8];
  private @Nullable String model;
  private @Nullable String id;
  private @Nullable String policy;
  private boolean bare;

  /** Reads a whole Kafka record. */
  public static Observations parse(byte[] json) {
    ObservationParser parser = new ObservationParser();
    parser.add(json, 0, json.length);
    return parser.build();
  }

  /**
   * Adds the rows of one record.
   *
   * @throws BadInputException if it is not JSON or not a record; some of its rows may be in by then
   */
  public void add(byte[] json, int from, int length) {
    try (JsonParser in = NumberRunParser.of(json, from, length)) {
      Source source = new Source(in, json, from);
      JsonToken first = in.nextToken();
      model = null;
      id = null;
      bare = false;
      if (first == JsonToken.START_ARRAY) {
        readRows(source);
      } else if (first == JsonToken.START_OBJECT) {
        readRecord(source);
      } else {
        throw new BadInputException("expected a JSON object");
      }
      if (in.nextToken() != null) {
        throw new BadInputException(
            "more follows the first JSON value: send one in each record or line");
      }
    } catch (IOException e) {
      throw Json.malformed(e);
    } finally {
      rows.discardRow();
    }
  }

  /** The number of good rows so far. */
  public int size() {
    return rows.size();
  }

  public long entries() {
    return rows.entries();
  }

  public List<Observations.BadRow> bad() {
    return bad;
  }

  /** The model that the last record named. */
  public @Nullable String model() {
    return model;
  }

  public @Nullable String id() {
    return id;
  }

  public boolean isBare() {
    return bare;
  }

  /** All the rows, under the model and id of the last record. */
  public Observations build() {
    return new Observations(
        model,
        id,
        rows.build(),
        List.copyOf(bad),
        Arrays.copyOf(propensities, rows.size()),
        policy,
        bare,
        null);
  }

  private void readRecord(Source source) throws IOException {
    JsonParser in = source.in();
    long start = source.tokenStart();
    boolean batch = false;
    row.start();
    for (String field = in.nextFieldName(); field != null; field = in.nextFieldName()) {
      JsonToken value = in.nextToken();
      switch (field) {
        case "model" -> model = RowParser.optionalName(in, field);
        case "id" -> id = Observations.checkId(RowParser.optionalName(in, field));
        case "observations" -> {
          if (value != JsonToken.START_ARRAY) {
            throw new BadInputException("'observations' must be an array");
          }
          refuseMixture();
          readRows(source);
          row.start();
          batch = true;
        }
        default -> row.read(in, field);
      }
    }
    if (batch) {
      refuseMixture();
    } else {
      bare = true;
      policy = row.policy();
      finish(source, start);
    }
  }

  private void refuseMixture() {
    if (row.hasContent()) {
      throw new BadInputException(
          "a batch has 'features', 'offered' and 'targets' only inside 'observations'");
    }
  }

  private void readRows(Source source) throws IOException {
    JsonParser in = source.in();
    int before = rows.size() + bad.size();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      if (rows.size() + bad.size() - before == Limits.ROWS_PER_BATCH) {
        throw new BadInputException(
            "more rows in a batch than the limit of " + Limits.ROWS_PER_BATCH);
      }
      long start = source.tokenStart();
      row.start();
      if (in.currentToken() != JsonToken.START_OBJECT) {
        row.refuse("an observation must be a JSON object");
        in.skipChildren().finishToken();
      } else {
        for (String field = in.nextFieldName(); field != null; field = in.nextFieldName()) {
          in.nextToken();
          if (field.equals("model") && in.currentToken() == JsonToken.VALUE_STRING) {
            nameModel(in.getText());
          } else {
            row.read(in, field);
          }
        }
      }
      finish(source, start);
    }
  }

  private void nameModel(String named) {
    if (model == null) {
      model = named;
    } else if (!model.equals(named)) {
      row.refuse(
          "the row is for model "
              + Names.quote(named)
              + " and its batch for "
              + Names.quote(model));
    }
  }

  private void finish(Source source, long start) {
    int index = rows.size();
    String refusal = row.end();
    if (refusal != null) {
      bad.add(new Observations.BadRow(index + bad.size(), refusal, source.since(start)));
      return;
    }
    if (index == propensities.length) {
      propensities = Arrays.copyOf(propensities, 2 * index);
    }
    propensities[index] = row.propensity();
  }

  private record Source(JsonParser in, byte[] json, int from) {
    long tokenStart() {
      return in.currentTokenLocation().getByteOffset();
    }

    byte[] since(long start) {
      // Text in UTF-16 has no byte offsets.
      return start < 0
          ? new byte[0]
          : Arrays.copyOfRange(
              json, from + (int) start, from + (int) in.currentLocation().getByteOffset());
    }
  }
}
