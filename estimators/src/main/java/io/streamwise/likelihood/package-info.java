/**
 * Targets under a likelihood: recent rows kept exactly, older ones as a quadratic summary, and the
 * loss, descent and folds that the methods on them share.
 */
@NullMarked
package io.streamwise.likelihood;

import org.jspecify.annotations.NullMarked;
