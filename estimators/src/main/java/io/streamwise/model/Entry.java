package io.streamwise.model;

/** A coefficient added to those that the factors give. */
public record Entry(String feature, String output, double value) {}
