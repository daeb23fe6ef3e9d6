package io.streamwise.model;

import java.util.List;
import java.util.Map;

/**
 * Coefficients of tensor features, as sums of outer products of one sparse vector for each mode.
 * They are on the scale of the fit: standardised features, unless {@code standardize=false}.
 */
public record TensorLayers(List<Layer> layers) implements Details.Part {
  /**
   * One outer product.
   *
   * @param tensor the features' common name, with {@code #} for each index; {@code *} for the
   *     features that are in no tensor, whose index is their name
   * @param weight what multiplies the vectors, each of which has unit 1-norm
   * @param modes each vector's nonzeros, by index
   */
  public record Layer(
      String output, String tensor, double weight, List<Map<String, Double>> modes) {}
}
