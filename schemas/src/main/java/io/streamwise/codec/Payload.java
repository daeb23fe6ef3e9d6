package io.streamwise.codec;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import io.streamwise.data.BadInputException;
import java.io.IOException;

/** A record's value with its framing taken off. */
public sealed interface Payload {
  /** The value as a tree of at most {@code limit} values. */
  JsonNode tree(long limit);

  /** JSON text. */
  record Text(byte[] bytes) implements Payload {
    @Override
    public JsonNode tree(long limit) {
      if (bytes.length > 2 * limit) {
        countValues(limit);
      }
      return Json.tree(bytes);
    }

    private void countValues(long limit) {
      try (JsonParser parser = Json.Factory.INSTANCE.createParser(bytes)) {
        long values = 0;
        for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
          if ((token.isScalarValue() || token.isStructStart()) && ++values > limit) {
            throw new BadInputException(
                "more values in a JSON document than the limit of " + limit);
          }
        }
      } catch (IOException e) {
        throw Json.malformed(e);
      }
    }
  }

  /** One Avro datum, which runs from {@code from} to the end of the bytes. */
  record Datum(WriterSchema writer, byte[] bytes, int from) implements Payload {
    @Override
    public JsonNode tree(long limit) {
      AvroInput in = new AvroInput(bytes, from);
      JsonNode tree = AvroReader.read(writer.schema(), in, limit);
      in.expectEnd();
      return tree;
    }
  }
}
