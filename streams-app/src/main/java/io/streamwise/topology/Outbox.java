package io.streamwise.topology;

import io.streamwise.client.Topic;
import io.streamwise.codec.ModelDocument;
import io.streamwise.codec.ModelRecords;
import io.streamwise.codec.Schemas;
import io.streamwise.message.Event;
import io.streamwise.message.Origin;
import io.streamwise.message.Rejection;
import io.streamwise.model.Model;
import io.streamwise.store.ModelHeader;
import io.streamwise.store.ModelStore;
import io.streamwise.training.Notice;
import java.util.List;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;

/** Writes a processor's outputs, in its transaction. */
final class Outbox {
  /** A value bound for an output topic or, if that is null, for its model's owner. */
  record Routed(@Nullable Topic topic, byte @Nullable [] value) {}

  private final Wiring wiring;
  private final ProcessorContext<String, Routed> context;

  Outbox(Wiring wiring, ProcessorContext<String, Routed> context) {
    this.wiring = wiring;
    this.context = context;
  }

  long now() {
    return context.currentSystemTimeMs();
  }

  void send(@Nullable Topic topic, @Nullable String key, byte @Nullable [] value) {
    send(topic, key, value, new RecordHeaders());
  }

  private void send(
      @Nullable Topic topic, @Nullable String key, byte @Nullable [] value, Headers headers) {
    // An input's own timestamp could be so old that retention would delete the output at once.
    context.forward(
        new org.apache.kafka.streams.processor.api.Record<>(
            key, new Routed(topic, value), now(), headers));
  }

  byte[] encode(Topic topic, Schemas type, Object message) {
    return wiring.wire().encode(wiring.config().topic(topic), type, message);
  }

  void send(Topic topic, String model, Schemas type, Object message) {
    send(topic, model, encode(topic, type, message));
  }

  void event(ModelStore model, Notice notice) {
    event(model.id, model.header.version, notice, null);
  }

  void event(String model, long version, Notice notice, @Nullable String command) {
    wiring.meters().events(notice.type()).increment();
    send(
        Topic.EVENTS,
        model,
        Schemas.EVENT,
        new Event(
            model, now(), notice.type(), notice.message(), version, command, notice.features()));
  }

  void reject(
      @Nullable String model,
      String cause,
      Origin origin,
      @Nullable Integer row,
      byte[] payload,
      byte @Nullable [] schemaId) {
    wiring.meters().rejected.increment();
    Rejection rejection = Rejection.of(model, now(), cause, origin, row, payload, schemaId);
    send(
        Topic.REJECTED,
        model,
        rejection.fitted(each -> encode(Topic.REJECTED, Schemas.REJECTION, each)));
  }

  /** Publishes an encoded model as the next version. */
  void publish(ModelStore model, byte[] encoded, boolean choices) {
    ModelHeader header = model.header;
    header.version++;
    write(
        ModelRecords.split(
            wiring.wire(),
            wiring.config().topic(Topic.MODELS),
            model.id,
            header.version,
            encoded,
            header.parts));
    header.parts = ModelRecords.partsOf(encoded);
    header.choices = choices;
    wiring.meters().versions.increment();
  }

  void republish(ModelStore model, Model content) {
    Model next = content.publishedAs(model.header.version + 1, now());
    publish(
        model,
        encode(Topic.MODELS, Schemas.MODEL, ModelDocument.of(next)),
        next.estimate().choice() != null);
  }

  void unpublish(ModelStore model) {
    write(ModelRecords.deletions(model.id, 0, model.header.parts));
    model.header.parts = 0;
  }

  private void write(List<ModelRecords.Keyed> records) {
    records.forEach(record -> send(Topic.MODELS, record.key(), record.value(), record.headers()));
  }
}
