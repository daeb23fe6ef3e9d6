/** Sparse low-rank choice models. */
@NullMarked
package io.streamwise.choice;

import org.jspecify.annotations.NullMarked;
