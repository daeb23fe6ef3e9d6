/** Sparse multivariate factor regression. */
@NullMarked
package io.streamwise.smfr;

import org.jspecify.annotations.NullMarked;
