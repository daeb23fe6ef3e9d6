/** Sparse positive definite matrices and clusters of variables, after Yuan's thesis. */
@NullMarked
package io.streamwise.network;

import org.jspecify.annotations.NullMarked;
