/** The contract between statistics, estimators and whatever runs them. */
@NullMarked
package io.streamwise.learn;

import org.jspecify.annotations.NullMarked;
