package io.streamwise.topology;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.streamwise.client.ModelSnapshot;
import io.streamwise.client.Topic;
import io.streamwise.codec.AvroReader;
import io.streamwise.codec.Inputs;
import io.streamwise.codec.ModelIds;
import io.streamwise.codec.ObservationWriter;
import io.streamwise.codec.Observations;
import io.streamwise.codec.Payload;
import io.streamwise.codec.Schemas;
import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.Limits;
import io.streamwise.message.CatalogUpdate;
import io.streamwise.message.Command;
import io.streamwise.message.Event;
import io.streamwise.message.Impression;
import io.streamwise.message.Origin;
import io.streamwise.message.Outcome;
import io.streamwise.training.Envelope;
import io.streamwise.training.Notice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What one input record turns into. */
final class Reading {
  private static final int CATALOG_PIECE_BYTES = 400_000;

  private final Wiring wiring;
  private final Outbox outbox;
  private final Origin origin;
  private final long time;
  private final @Nullable String key;
  private final List<Runnable> outputs = new ArrayList<>();
  private @Nullable String model;
  private @Nullable String id;
  private @Nullable Topic topic;

  Reading(Wiring wiring, Outbox outbox, Origin origin, long time, @Nullable String key) {
    this.wiring = wiring;
    this.outbox = outbox;
    this.origin = origin;
    this.time = time;
    this.key = key == null || key.isEmpty() ? null : key;
    this.model = usable(key);
  }

  void read(Topic from, Supplier<Payload> payload) {
    topic = from;
    switch (from) {
      case OBSERVATIONS -> observations(Observations.of(payload.get()));
      case IMPRESSIONS, ASSORTMENTS -> impression(Observations.of(payload.get()));
      case COMMANDS -> {
        Command command = Inputs.command(tree(payload), key);
        pass(command.model(), Envelope.ofMessage(Envelope.Kind.COMMAND, origin, time, command));
      }
      case OUTCOMES -> {
        Outcome outcome = Inputs.outcome(tree(payload), key);
        pass(outcome.model(), Envelope.ofMessage(Envelope.Kind.OUTCOME, origin, time, outcome));
      }
      case CATALOG -> {
        for (CatalogUpdate piece :
            Inputs.catalog(tree(payload), key).pieces(origin.toString(), CATALOG_PIECE_BYTES)) {
          pass(piece.model(), Envelope.ofMessage(Envelope.Kind.CATALOG, origin, time, piece));
        }
      }
      case REQUESTS -> request(Inputs.request(tree(payload), key));
      default -> throw new IllegalArgumentException(from + " is not an input");
    }
  }

  void forward() {
    outputs.forEach(Runnable::run);
  }

  /** Rejects the whole record, and answers whoever may be waiting on it. */
  void refuse(String cause, byte[] value, byte @Nullable [] schemaId) {
    outbox.reject(model, cause, origin, null, value, schemaId);
    if (model != null && topic == Topic.COMMANDS) {
      outbox.event(model, 0, new Notice(Event.REFUSED, cause), id);
    }
    if (model != null && topic == Topic.REQUESTS) {
      outbox.send(
          Topic.ASSORTMENTS,
          model,
          Schemas.IMPRESSION,
          Impression.refused(requireNonNullElse(id, ""), model, outbox.now(), cause));
    }
  }

  private JsonNode tree(Supplier<Payload> payload) {
    JsonNode tree = payload.get().tree(AvroReader.INPUT_VALUES);
    model = tree.hasNonNull("model") ? usable(tree.get("model").asText()) : model;
    id =
        tree.hasNonNull("id") && tree.get("id").asText().length() <= Limits.NAME_LENGTH
            ? tree.get("id").asText()
            : null;
    return tree;
  }

  private void observations(Observations record) {
    String owner = name(record);
    for (Observations.BadRow bad : record.bad()) {
      if (record.bare()) {
        throw new BadInputException(bad.cause());
      }
      outputs.add(() -> outbox.reject(owner, bad.cause(), origin, bad.index(), bad.json(), null));
    }
    int size = record.batch().size();
    if (size == 0) {
      return;
    }
    Payload.Datum compact = record.compact();
    byte[] whole =
        compact == null ? null : Envelope.ofCompact(origin, time, record.id(), size, compact);
    if (whole != null && whole.length <= Envelope.LARGEST) {
      pass(owner, whole);
    } else {
      rows(owner, record.id(), record.batch(), record.places());
    }
  }

  private void rows(String owner, @Nullable String batchId, Batch batch, int[] places) {
    boolean inOrder = places[places.length - 1] == places.length - 1;
    byte[] envelope = Envelope.ofRows(origin, time, batchId, inOrder ? new int[0] : places, batch);
    if (envelope.length <= Envelope.LARGEST) {
      pass(owner, envelope);
    } else if (batch.size() == 1) {
      outputs.add(
          () ->
              outbox.reject(
                  owner, tooLarge(), origin, places[0], ObservationWriter.json(batch, 0), null));
    } else {
      int half = batch.size() / 2;
      rows(owner, batchId, batch.slice(0, half), Arrays.copyOf(places, half));
      rows(
          owner,
          batchId,
          batch.slice(half, batch.size()),
          Arrays.copyOfRange(places, half, places.length));
    }
  }

  private void impression(Observations record) {
    String owner = name(record);
    Batch row = record.single();
    if (!row.isChoice(0) && topic == Topic.ASSORTMENTS) {
      return;
    }
    String impressionId = record.impressionId();
    pass(
        owner,
        Envelope.ofImpression(
            origin,
            time,
            impressionId,
            requireNonNullElse(record.policy(), ""),
            record.propensities()[0],
            row));
  }

  private void request(Inputs.Request request) {
    String answerId = requireNonNullElse(request.id(), UUID.randomUUID().toString());
    ModelSnapshot snapshot =
        wiring
            .serving()
            .apply(request.model())
            .orElseGet(() -> ModelSnapshot.ofUnknown(request.model(), request.request()));
    Impression answer =
        Impression.of(
            answerId,
            request.model(),
            snapshot.version(),
            outbox.now(),
            snapshot.recommend(request.request()));
    byte[] encoded = outbox.encode(Topic.ASSORTMENTS, Schemas.IMPRESSION, answer);
    if (encoded.length > Envelope.LARGEST) {
      throw new BadInputException(tooLarge());
    }
    outputs.add(() -> outbox.send(Topic.ASSORTMENTS, request.model(), encoded));
  }

  private String name(Observations record) {
    model = ModelIds.resolve(record.model(), key);
    return model;
  }

  private void pass(String owner, byte[] envelope) {
    if (envelope.length > Envelope.LARGEST) {
      throw new BadInputException(tooLarge());
    }
    outputs.add(() -> outbox.send(null, owner, envelope));
  }

  private static String tooLarge() {
    return "once encoded it is larger than the limit of " + Envelope.LARGEST + " bytes";
  }

  private static @Nullable String usable(@Nullable String id) {
    try {
      return id == null ? null : ModelIds.check(id);
    } catch (BadInputException e) {
      return null;
    }
  }
}
