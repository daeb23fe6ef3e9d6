package io.streamwise.choice;

import io.streamwise.learn.Method;
import java.util.List;

/** The registry's methods for choices. */
public final class ChoiceMethods {
  public static final List<Method<?>> ALL = List.of();

  private ChoiceMethods() {}
}
