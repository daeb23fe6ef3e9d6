package io.streamwise.codec;

import io.streamwise.data.BadInputException;
import io.streamwise.data.Names;
import org.jspecify.annotations.Nullable;

/** What a model may be called. */
public final class ModelIds {
  public static final int LENGTH = 200;

  /** Parts a model's id from the rest of a key, on the topics that hold several records for it. */
  public static final char SEPARATOR = '#';

  private ModelIds() {}

  public static String check(String id) {
    if (id.isBlank() || id.length() > LENGTH) {
      throw new BadInputException(
          "a model id has from 1 to " + LENGTH + " characters, unlike " + Names.quote(id));
    }
    if (id.codePoints().anyMatch(ModelIds::isForbidden) || id.equals(".") || id.equals("..")) {
      throw new BadInputException(
          "model id "
              + Names.quote(id)
              + " must be UTF-8 text with no /, \\, # or control code, and not . or ..");
    }
    return id;
  }

  /** The model that a message names, or else the one that its record's key or route does. */
  public static String resolve(@Nullable String named, @Nullable String fallback) {
    String id = named != null ? named : fallback;
    if (id == null) {
      throw new BadInputException("the record names no model: give it a 'model' field or a key");
    }
    return check(id);
  }

  public static String ofKey(String key) {
    int end = key.indexOf(SEPARATOR);
    return end < 0 ? key : key.substring(0, end);
  }

  private static boolean isForbidden(int c) {
    return c == SEPARATOR
        || c == '/'
        || c == '\\'
        || c == 0xFFFD
        || Character.isISOControl(c)
        || Character.getType(c) == Character.SURROGATE;
  }
}
