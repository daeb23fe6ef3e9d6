/**
 * Bayesian reduced-rank regressions on moments. Factors and coefficients have a row for each
 * component or target.
 */
@NullMarked
package io.streamwise.bayes;

import org.jspecify.annotations.NullMarked;
