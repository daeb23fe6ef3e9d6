package io.streamwise.message;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An impression joined with its outcome, as it was learned: the log for off-policy evaluation. */
public record Visit(
    String id,
    String model,
    long time,
    @Nullable String policy,
    double propensity,
    Map<String, Double> features,
    List<OfferedItem> offered,
    @Nullable String chosen) {}
