package io.streamwise.cli;

import io.streamwise.data.BadInputException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Arguments that cannot be right, whatever the data. The exit status is then 2. */
final class BadUsage extends RuntimeException {
  BadUsage(@Nullable String message) {
    super(message);
  }

  /** Runs a check of arguments. */
  static <T> T checking(Supplier<T> check) {
    try {
      return check.get();
    } catch (BadInputException e) {
      throw new BadUsage(e.getMessage());
    }
  }
}
