/** Measures of how well a model predicts rows that it has not yet learned. */
@NullMarked
package io.streamwise.monitor;

import org.jspecify.annotations.NullMarked;
