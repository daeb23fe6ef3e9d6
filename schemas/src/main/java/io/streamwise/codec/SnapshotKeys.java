package io.streamwise.codec;

import org.jspecify.annotations.Nullable;

/** The keys of the snapshots topic, whose values are always JSON: a status, or a catalog item. */
public final class SnapshotKeys {
  private SnapshotKeys() {}

  public static String status(String model) {
    return model;
  }

  public static String item(String model, String item) {
    return model + ModelIds.SEPARATOR + item;
  }

  /** The item that a key names, or null if it is a status's. */
  public static @Nullable String itemOf(String key) {
    int split = key.indexOf(ModelIds.SEPARATOR);
    return split < 0 ? null : key.substring(split + 1);
  }
}
