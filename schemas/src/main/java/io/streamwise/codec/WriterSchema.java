package io.streamwise.codec;

import io.streamwise.data.BadInputException;
import io.streamwise.data.Names;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** An Avro schema with its fingerprint and the canonical form that the fingerprint is of. */
public record WriterSchema(Schema schema, long fingerprint, String canonical) {
  public static WriterSchema of(Schema schema) {
    return new WriterSchema(
        schema,
        SchemaNormalization.parsingFingerprint64(schema),
        SchemaNormalization.toParsingForm(schema));
  }

  public static WriterSchema parse(String text) {
    return parse(new Schema.Parser(), text);
  }

  static WriterSchema parse(Schema.Parser parser, String text) {
    try {
      return of(parser.parse(text));
    } catch (RuntimeException | StackOverflowError e) {
      throw new BadInputException(
          "not a valid Avro schema: " + Names.quote("" + e.getMessage()), e);
    }
  }
}
