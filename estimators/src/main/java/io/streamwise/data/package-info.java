/** Observations, held column-wise in batches. Public API. */
@NullMarked
package io.streamwise.data;

import org.jspecify.annotations.NullMarked;
