package io.streamwise.registry;

import io.streamwise.cure.Cure;
import io.streamwise.lars.Lars;
import io.streamwise.learn.Method;
import io.streamwise.stagewise.Stagewise;
import java.util.List;

/** The registry's methods that run on moments. */
final class MomentMethods {
  static final List<Method<?>> ALL = List.of(Stagewise.METHOD, Lars.METHOD, Cure.METHOD);

  private MomentMethods() {}
}
