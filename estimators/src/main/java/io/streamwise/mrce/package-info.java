/** Multivariate regression with covariance estimation. */
@NullMarked
package io.streamwise.mrce;

import org.jspecify.annotations.NullMarked;
