package io.streamwise.topology;

/** How soon a model needs its next tick. */
enum Urgency {
  ASLEEP,
  WAITING,
  BUSY;

  Urgency or(Urgency other) {
    return compareTo(other) >= 0 ? this : other;
  }
}
