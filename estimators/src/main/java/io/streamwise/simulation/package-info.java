/** Simulated shops whose true preferences are known. */
@NullMarked
package io.streamwise.simulation;

import org.jspecify.annotations.NullMarked;
