/** Sparse unit-rank factorization of the coefficients of tensor features. */
@NullMarked
package io.streamwise.surf;

import org.jspecify.annotations.NullMarked;
