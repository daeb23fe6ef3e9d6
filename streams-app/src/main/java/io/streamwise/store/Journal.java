package io.streamwise.store;

import io.streamwise.training.Envelope;
import java.nio.ByteBuffer;

/** A model's accepted rows and commands since its last checkpoint, in order. */
public final class Journal {
  private static final int TOTALS = 2 * Long.BYTES;
  private static final int DROPS_AT_ONCE = 2_000;

  /** An entry and the place after it. */
  public record Entry(Envelope envelope, Mark after) {}

  private final StoredQueue queue;
  private Mark end;

  Journal(Space space, Mark checkpoint) {
    queue = new StoredQueue(space, checkpoint.entries());
    end = queue.size() == 0 ? checkpoint : get(queue.tail() - 1).after();
  }

  public void add(byte[] envelope, int rows) {
    end = new Mark(end.entries() + 1, end.rows() + rows, end.bytes() + envelope.length);
    queue.add(
        ByteBuffer.allocate(TOTALS + envelope.length)
            .putLong(end.rows())
            .putLong(end.bytes())
            .put(envelope)
            .array());
  }

  public Entry get(long number) {
    byte[] value = queue.get(number);
    ByteBuffer totals = ByteBuffer.wrap(value);
    return new Entry(
        Envelope.read(value, TOTALS), new Mark(number + 1, totals.getLong(), totals.getLong()));
  }

  public Mark end() {
    return end;
  }

  /** Drops some of the entries before a place, and says whether more are left. */
  public boolean dropBefore(Mark place) {
    for (int dropped = 0; dropped < DROPS_AT_ONCE && queue.head() < place.entries(); dropped++) {
      queue.removeFirst();
    }
    return queue.head() < place.entries();
  }
}
