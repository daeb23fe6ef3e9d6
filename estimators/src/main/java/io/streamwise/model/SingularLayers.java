package io.streamwise.model;

import java.util.List;

/**
 * The coefficients as Σ d u v' with u and v of unit length, strongest layer first, on the scale of
 * the fit: standardised features, unless {@code standardize=false}. A layer's nonzeros are a
 * bicluster.
 *
 * @param left the u, with a row for each feature in use and a column for each layer
 * @param right the v, with a row for each output
 * @param overlap the largest cosine between two layers' u, or their v; 0 if they are orthogonal
 */
public record SingularLayers(
    List<Layer> layers,
    List<String> features,
    double[][] left,
    List<String> outputs,
    double[][] right,
    double overlap)
    implements Details.Part {
  /** One layer's d, and how many features and outputs it links. */
  public record Layer(double singularValue, int features, int outputs) {}
}
