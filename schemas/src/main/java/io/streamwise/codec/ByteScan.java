package io.streamwise.codec;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Searches text eight bytes at a time. Each search gives {@code to} if it finds nothing. */
public final class ByteScan {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH = 0x0101010101010101L;
  private static final long HIGH_BITS = EACH << 7;

  private ByteScan() {}

  /** The first byte that is not ASCII. */
  public static int skipAscii(byte[] text, int from, int to) {
    int at = from;
    while (at + Long.BYTES <= to && (word(text, at) & HIGH_BITS) == 0) {
      at += Long.BYTES;
    }
    while (at < to && text[at] >= 0) {
      at++;
    }
    return at;
  }

  /** The first line feed or carriage return. */
  public static int endOfLine(byte[] text, int from, int to) {
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      long word = word(text, at);
      long ends = zeros(word ^ ('\n' * EACH)) | zeros(word ^ ('\r' * EACH));
      if (ends != 0) {
        return at + Long.numberOfTrailingZeros(ends) / Byte.SIZE;
      }
    }
    while (at < to && text[at] != '\n' && text[at] != '\r') {
      at++;
    }
    return at;
  }

  /** The first byte that is not a digit. */
  static int skipDigits(byte[] text, int from, int to) {
    int at = from;
    for (; at + Long.BYTES <= to; at += Long.BYTES) {
      long values = word(text, at) ^ ('0' * EACH);
      long others = ((values + (0x80 - 10) * EACH) | values) & HIGH_BITS;
      if (others != 0) {
        return at + Long.numberOfTrailingZeros(others) / Byte.SIZE;
      }
    }
    while (at < to && text[at] >= '0' && text[at] <= '9') {
      at++;
    }
    return at;
  }

  /** Marks the first zero byte, and perhaps some after it. */
  private static long zeros(long word) {
    return (word - EACH) & ~word & HIGH_BITS;
  }

  private static long word(byte[] text, int at) {
    return (long) WORDS.get(text, at);
  }
}
