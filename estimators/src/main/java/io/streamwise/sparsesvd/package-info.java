/** Sparse singular vectors of the coefficient matrix, free or held orthogonal. */
@NullMarked
package io.streamwise.sparsesvd;

import org.jspecify.annotations.NullMarked;
