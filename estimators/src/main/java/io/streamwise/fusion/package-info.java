/** Truncated fusion learning: entities grouped by their own regression coefficients. */
@NullMarked
package io.streamwise.fusion;

import org.jspecify.annotations.NullMarked;
