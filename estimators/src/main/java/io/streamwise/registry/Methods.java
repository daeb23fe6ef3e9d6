package io.streamwise.registry;

import io.streamwise.choice.ChoiceMethods;
import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.Names;
import io.streamwise.learn.Method;
import io.streamwise.settings.Spelling;
import java.util.List;
import java.util.stream.Stream;

/** The registry of methods. */
public final class Methods {
  private static final List<Method<?>> ALL =
      Stream.of(ChoiceMethods.ALL, MomentMethods.ALL).flatMap(List::stream).toList();

  private Methods() {}

  public static List<Method<?>> all() {
    return ALL;
  }

  public static Method<?> named(String name) {
    return ALL.stream()
        .filter(method -> method.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no method "
                        + Names.quote(name)
                        + Spelling.suggest(name, ALL.stream().map(Method::name).toList())));
  }

  /** The method that fits the shape of a model's first row. */
  public static Method<?> fitting(Batch batch, int row) {
    if (batch.isChoice(row)) {
      return named("sfgd");
    }
    if (!batch.hasTargets(row)) {
      throw new BadInputException("the row has neither 'offered' items nor 'targets'");
    }
    return named(batch.targets().end(row) - batch.targets().start(row) > 1 ? "cure" : "stagewise");
  }
}
