package io.streamwise.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes of short ASCII names into strings that have been made before, whose hashes are
 * known and which compare by identity. Threads may race on it, since strings are immutable.
 */
final class NameCache {
  private static final int LONGEST = 48;
  private static final int BITS = 16;
  private static final @Nullable String[] NAMES = new String[1 << BITS];

  private NameCache() {}

  static String of(byte[] utf8, int from, int length) {
    if (length > LONGEST) {
      return new String(utf8, from, length, UTF_8);
    }
    int hash = 0;
    for (int i = from; i < from + length; i++) {
      hash = 257 * hash + utf8[i];
    }
    int place = (hash * 0x9E3779B1) >>> (Integer.SIZE - BITS);
    String known = NAMES[place];
    if (known == null || !spells(known, utf8, from, length)) {
      known = new String(utf8, from, length, UTF_8);
      NAMES[place] = known;
    }
    return known;
  }

  /** A byte beyond ASCII is negative, and so equals no character. */
  private static boolean spells(String name, byte[] utf8, int from, int length) {
    boolean same = name.length() == length;
    for (int i = 0; i < length && same; i++) {
      same = name.charAt(i) == utf8[from + i];
    }
    return same;
  }
}
