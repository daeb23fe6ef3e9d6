package io.streamwise.learn;

/** How far one solve goes. Neither depends on a clock, so results are reproducible. */
public enum Effort {
  /** Rows are flowing: move on from the last estimate cheaply, retuning only now and then. */
  QUICK,
  /** The stream is quiet or the file has ended: retune and converge. */
  THOROUGH
}
