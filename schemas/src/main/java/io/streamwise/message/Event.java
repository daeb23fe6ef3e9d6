package io.streamwise.message;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened to a model.
 *
 * @param version the model's at the time
 * @param command the id of the command that this answers
 * @param features those that entered or left
 */
public record Event(
    String model,
    long time,
    String type,
    String message,
    long version,
    @Nullable String command,
    List<String> features) {

  public static final String DONE = "command-done";
  public static final String REFUSED = "command-refused";
}
