package io.streamwise.store;

import io.streamwise.data.Limits;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** Everything stored for one model. */
public final class ModelStore {
  private static final int COMMAND_IDS = 1_000;

  public final String id;
  public final ModelHeader header;
  public final Journal journal;
  public final RecentIds batchIds;
  public final RecentIds commandIds;
  private final KeyValueStore<Bytes, byte[]> store;
  private byte @Nullable [] saved;

  public ModelStore(KeyValueStore<Bytes, byte[]> store, String id) {
    this.store = store;
    this.id = id;
    saved = space(Space.Kind.HEADER).get("");
    header = saved == null ? new ModelHeader() : new ModelHeader(saved);
    journal = new Journal(space(Space.Kind.JOURNAL), header.checkpointAt);
    batchIds =
        new RecentIds(
            space(Space.Kind.BATCH_IDS),
            space(Space.Kind.BATCH_ID_ORDER),
            Limits.REMEMBERED_BATCH_IDS);
    commandIds =
        new RecentIds(
            space(Space.Kind.COMMAND_IDS), space(Space.Kind.COMMAND_ID_ORDER), COMMAND_IDS);
  }

  public Space space(Space.Kind kind) {
    return new Space(store, kind, id);
  }

  /** Writes the header if it has changed. Call it before returning to Kafka Streams. */
  public void save() {
    byte[] bytes = header.toBytes();
    if (!Arrays.equals(bytes, saved)) {
      space(Space.Kind.HEADER).put("", bytes);
      saved = bytes;
    }
  }
}
