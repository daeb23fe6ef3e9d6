/** Sparse canonical correlation analysis. */
@NullMarked
package io.streamwise.cca;

import org.jspecify.annotations.NullMarked;
