/** Reduced-rank models of several targets or classes under a likelihood. */
@NullMarked
package io.streamwise.glmrank;

import org.jspecify.annotations.NullMarked;
