package io.streamwise.cure;

import io.streamwise.model.Details;
import io.streamwise.moments.Coefficients;
import io.streamwise.moments.Problem;
import io.streamwise.regression.Fit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Layers, each with the λ at which it was fitted. */
record Layers(Coefficients coefficients, List<Double> lambdas) {
  static Layers none(Problem problem) {
    return new Layers(Coefficients.zero(problem), List.of());
  }

  static Layers at(LayerPath path) {
    Coefficients layer = path.layer();
    return new Layers(layer, Collections.nCopies(layer.layers(), path.lambda()));
  }

  static Layers of(Fit fit) {
    int count = fit.coefficients().layers();
    return new Layers(
        fit.coefficients(), IntStream.range(0, count).mapToObj(a -> fit.tuned(key(a))).toList());
  }

  int size() {
    return lambdas.size();
  }

  Layers plus(Layers more) {
    return new Layers(
        coefficients.plus(more.coefficients),
        Stream.concat(lambdas.stream(), more.lambdas.stream()).toList());
  }

  Fit toFit() {
    Map<String, Double> tuning = new TreeMap<>();
    IntStream.range(0, size()).forEach(a -> tuning.put(key(a), lambdas.get(a)));
    return new Fit(coefficients, new Details(tuning));
  }

  private static String key(int layer) {
    return Fit.LAMBDA + ':' + (layer + 1);
  }
}
