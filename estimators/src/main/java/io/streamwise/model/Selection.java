package io.streamwise.model;

import java.util.Map;

/**
 * The kind of fit that was published, and how its rivals did.
 *
 * @param heldOutErrors each kind's cross-validated mean squared error, over that of the means
 */
public record Selection(String chosen, Map<String, Double> heldOutErrors) implements Details.Part {}
