package io.streamwise.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/** The last ids that a model was sent, each with a note. */
public final class RecentIds {
  private final Space notes;
  private final StoredQueue order;
  private final int capacity;

  RecentIds(Space notes, Space order, int capacity) {
    this.notes = notes;
    this.order = new StoredQueue(order, 0);
    this.capacity = capacity;
  }

  public @Nullable String find(String id) {
    byte[] note = notes.get(id);
    return note == null ? null : new String(note, UTF_8);
  }

  public void add(String id, String note) {
    notes.put(id, note.getBytes(UTF_8));
    order.add(id.getBytes(UTF_8));
    trimTo(capacity);
  }

  public void clear() {
    trimTo(0);
  }

  private void trimTo(int size) {
    while (order.size() > size) {
      notes.put(new String(order.get(order.head()), UTF_8), null);
      order.removeFirst();
    }
  }
}
