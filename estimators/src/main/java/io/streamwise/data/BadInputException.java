package io.streamwise.data;

/** Input that cannot be used. The message names the cause and is fit to show to its sender. */
public class BadInputException extends RuntimeException {
  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
