package io.streamwise.codec;

import static java.util.Objects.requireNonNullElse;

import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.Names;
import io.streamwise.data.NumberText;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the time of a row. Without a zone it is UTC. */
public final class Times {
  private static final Pattern YEAR_FIRST =
      Pattern.compile(
          "(\\d{4})[-/.](\\d{1,2})[-/.](\\d{1,2})(?:[T ](\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?"
              + " ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?");

  private Times() {}

  /** Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their size. */
  public static long ofEpoch(double count) {
    double size = Math.abs(count);
    if (!(size < 1e20)) {
      throw new BadInputException("time " + count + " is out of range");
    }
    return Math.round(
        size < 1e11 ? count * 1e3 : size < 1e14 ? count : size < 1e17 ? count / 1e3 : count / 1e6);
  }

  public static long parse(String text) {
    OptionalDouble number = NumberText.parse(text);
    if (number.isPresent()) {
      return Double.isNaN(number.getAsDouble()) ? Batch.NO_TIME : ofEpoch(number.getAsDouble());
    }
    return yearFirst(text.strip())
        .orElseThrow(
            () ->
                new BadInputException(
                    "time " + Names.quote(text) + " is neither ISO 8601 nor a count since 1970"));
  }

  /** Epoch milliseconds of a date that starts with its year, or empty if it is not one. */
  public static OptionalLong yearFirst(String text) {
    Matcher parts = YEAR_FIRST.matcher(text);
    if (!parts.matches()) {
      return OptionalLong.empty();
    }
    IntUnaryOperator part = group -> Integer.parseInt(requireNonNullElse(parts.group(group), "0"));
    String zone = requireNonNullElse(parts.group(8), "Z").replaceAll("UTC|GMT", "Z");
    int millis = Integer.parseInt((requireNonNullElse(parts.group(7), "") + "000").substring(0, 3));
    try {
      LocalDateTime time =
          LocalDateTime.of(
              part.applyAsInt(1),
              part.applyAsInt(2),
              part.applyAsInt(3),
              part.applyAsInt(4),
              part.applyAsInt(5),
              part.applyAsInt(6));
      return OptionalLong.of(time.toInstant(ZoneOffset.of(zone)).toEpochMilli() + millis);
    } catch (java.time.DateTimeException e) {
      return OptionalLong.empty();
    }
  }
}
