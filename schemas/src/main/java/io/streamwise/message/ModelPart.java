package io.streamwise.message;

/** A slice of the bytes of a model that is too large for one record. */
public record ModelPart(String model, long version, int part, int parts, byte[] data) {}
