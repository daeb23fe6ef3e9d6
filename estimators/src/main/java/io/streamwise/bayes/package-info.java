/**
 * Bayesian reduced-rank regressions, on moments or on a window of rows. Factors and coefficients
 * have a row for each component or target.
 */
@NullMarked
package io.streamwise.bayes;

import org.jspecify.annotations.NullMarked;
