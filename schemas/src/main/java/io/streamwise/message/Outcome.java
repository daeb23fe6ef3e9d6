package io.streamwise.message;

import org.jspecify.annotations.Nullable;

/** What the customer did with the assortment of this id; a null {@code chosen} is no purchase. */
public record Outcome(String model, String id, @Nullable String chosen) {}
