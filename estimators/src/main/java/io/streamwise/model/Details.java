package io.streamwise.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a method reports beyond coefficients. Point predictions need none of it, and a part is
 * present only where the method has it.
 *
 * @param tuning the values that the method settled on, such as {@code lambda}
 * @param selection present where a method chose among several kinds of fit
 * @param paths present where a setting asks for them
 */
public record Details(
    Map<String, Double> tuning,
    @Nullable Selection selection,
    @Nullable SolutionPaths paths,
    @Nullable SingularLayers singular,
    @Nullable TensorLayers tensor,
    @Nullable CanonicalPairs canonical,
    @Nullable Network network,
    @Nullable Segments segments,
    @Nullable Uncertainty uncertainty) {
  public static final Details NONE = new Details(Map.of());

  public Details(Map<String, Double> tuning) {
    this(tuning, null, null, null, null, null, null, null, null);
  }

  public Details withTuning(Map<String, Double> values) {
    return new Details(
        values, selection, paths, singular, tensor, canonical, network, segments, uncertainty);
  }

  /** With this part in place of any of its kind. */
  public Details with(Part part) {
    return new Details(
        tuning,
        part instanceof Selection own ? own : selection,
        part instanceof SolutionPaths own ? own : paths,
        part instanceof SingularLayers own ? own : singular,
        part instanceof TensorLayers own ? own : tensor,
        part instanceof CanonicalPairs own ? own : canonical,
        part instanceof Network own ? own : network,
        part instanceof Segments own ? own : segments,
        part instanceof Uncertainty own ? own : uncertainty);
  }

  /** Any of the optional parts. */
  public sealed interface Part
      permits Selection,
          SolutionPaths,
          SingularLayers,
          TensorLayers,
          CanonicalPairs,
          Network,
          Segments,
          Uncertainty {}
}
