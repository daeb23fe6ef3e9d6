package io.streamwise.topology;

import io.streamwise.client.Topic;
import io.streamwise.codec.Json;
import io.streamwise.codec.ObservationWriter;
import io.streamwise.codec.SnapshotKeys;
import io.streamwise.data.Batch;
import io.streamwise.message.Command;
import io.streamwise.message.Event;
import io.streamwise.message.ModelStatus;
import io.streamwise.store.History;
import io.streamwise.store.ModelHeader;
import io.streamwise.store.ModelStore;
import io.streamwise.training.Envelope;
import io.streamwise.training.ModelSettings;
import io.streamwise.training.Notice;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One model on its owner's stream thread: routes its inputs, and publishes its status. */
final class ModelHost {
  private static final long STATUS_MILLIS = 1_000;

  private final ModelStore store;
  private final Outbox outbox;
  private final History history;
  private final Learning learning;
  private final Admission admission;
  private final Join join;
  private final Catalog catalog;
  private final Commands commands;
  private @Nullable ModelStatus status;
  private long statusTime;

  ModelHost(ModelStore store, Wiring wiring, Outbox outbox, LongSupplier watermark) {
    this.store = store;
    this.outbox = outbox;
    history = new History(store, outbox.now());
    learning = new Learning(store, history, wiring, outbox);
    admission = new Admission(store, outbox, wiring.meters());
    join = new Join(store, outbox, wiring.meters(), admission, watermark);
    catalog = new Catalog(store, outbox);
    commands = new Commands(store, history, outbox, learning, admission, join, catalog);
  }

  boolean exists() {
    return store.header.exists;
  }

  void accept(Envelope envelope) {
    switch (envelope.kind()) {
      case ROWS -> admission.admit(envelope);
      case IMPRESSION -> join.impression(envelope);
      case OUTCOME -> join.outcome(envelope);
      case CATALOG -> catalog.update(envelope);
      case COMMAND -> commands.obey(envelope);
    }
    if (envelope.kind() == Envelope.Kind.COMMAND || envelope.kind() == Envelope.Kind.CATALOG) {
      publishStatus(true);
    }
    // Admission saves the header itself on the rare row that changes it.
    if (envelope.kind() != Envelope.Kind.ROWS) {
      store.save();
    }
  }

  /** Turns away the input of a model that cannot be created. */
  static void refuse(Outbox outbox, String model, Envelope envelope, String cause) {
    Batch rows = envelope.rows() > 0 ? envelope.batch() : Batch.builder().build();
    for (int row = 0; row < rows.size(); row++) {
      outbox.reject(
          model,
          cause,
          envelope.origin(),
          envelope.place(row),
          ObservationWriter.json(rows, row),
          null);
    }
    if (envelope.rows() == 0) {
      outbox.reject(model, cause, envelope.origin(), null, envelope.body(), null);
    }
    if (envelope.kind() == Envelope.Kind.COMMAND) {
      outbox.event(
          model, 0, new Notice(Event.REFUSED, cause), envelope.message(Command.class).id());
    }
  }

  Urgency tick() {
    Urgency urgency = join.tick().or(learning.tick());
    urgency = urgency.or(publishStatus(false) ? Urgency.ASLEEP : Urgency.WAITING);
    store.save();
    return urgency;
  }

  boolean throttle() {
    return learning.throttle();
  }

  void shed() {
    learning.shed();
  }

  void close() {
    learning.close();
  }

  /** Says whether the published status is now current. Mere counts wait their turn. */
  private boolean publishStatus(boolean atOnce) {
    ModelStatus next = exists() ? status() : null;
    if (Objects.equals(next, status) && !atOnce) {
      return true;
    }
    if (!atOnce
        && next != null
        && status != null
        && next.state() == status.state()
        && outbox.now() - statusTime < STATUS_MILLIS) {
      return false;
    }
    outbox.send(
        Topic.SNAPSHOTS, SnapshotKeys.status(store.id), next == null ? null : Json.bytes(next));
    status = next;
    statusTime = outbox.now();
    return true;
  }

  private ModelStatus status() {
    ModelHeader header = store.header;
    String trouble = header.failure.isEmpty() ? learning.solveTrouble() : header.failure;
    ModelStatus.State state =
        trouble != null
            ? ModelStatus.State.FAILED
            : header.pausedAt >= 0
                ? ModelStatus.State.PAUSED
                : header.heldAt > 0 ? ModelStatus.State.HELD : ModelStatus.State.LEARNING;
    return new ModelStatus(
        store.id,
        state,
        trouble,
        header.settings.given().get(ModelSettings.METHOD.name()),
        header.settings.given(),
        header.challenger == null ? null : header.challenger.given(),
        history.versions(),
        store.journal.end().rows() - header.solvedAt.rows(),
        header.checkpoint.length() + store.journal.end().bytes() - header.checkpointAt.bytes(),
        new TreeMap<>(header.joins),
        header.applied.isEmpty() ? null : header.applied);
  }
}
