package io.streamwise.simulation;

/** An item on sale, with what a sale of it earns. */
public record Product(String item, double revenue, String category) {}
