/** Sparse orthogonal factor regression. */
@NullMarked
package io.streamwise.sofar;

import org.jspecify.annotations.NullMarked;
