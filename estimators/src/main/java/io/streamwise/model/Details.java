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

  public Details with(Selection part) {
    return new Details(
        tuning, part, paths, singular, tensor, canonical, network, segments, uncertainty);
  }

  public Details with(SolutionPaths part) {
    return new Details(
        tuning, selection, part, singular, tensor, canonical, network, segments, uncertainty);
  }

  public Details with(SingularLayers part) {
    return new Details(
        tuning, selection, paths, part, tensor, canonical, network, segments, uncertainty);
  }

  public Details with(TensorLayers part) {
    return new Details(
        tuning, selection, paths, singular, part, canonical, network, segments, uncertainty);
  }

  public Details with(CanonicalPairs part) {
    return new Details(
        tuning, selection, paths, singular, tensor, part, network, segments, uncertainty);
  }

  public Details with(Network part) {
    return new Details(
        tuning, selection, paths, singular, tensor, canonical, part, segments, uncertainty);
  }

  public Details with(Segments part) {
    return new Details(
        tuning, selection, paths, singular, tensor, canonical, network, part, uncertainty);
  }

  public Details with(Uncertainty part) {
    return new Details(
        tuning, selection, paths, singular, tensor, canonical, network, segments, part);
  }
}
