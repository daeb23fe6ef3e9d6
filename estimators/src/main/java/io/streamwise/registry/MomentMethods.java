package io.streamwise.registry;

import io.streamwise.learn.Method;
import java.util.List;

/** The registry's methods that run on moments. */
final class MomentMethods {
  static final List<Method<?>> ALL = List.of();

  private MomentMethods() {}
}
