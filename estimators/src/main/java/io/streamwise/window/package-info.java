/**
 * Parts for losses with no finite sufficient statistics: a window of recent rows, bounded
 * vocabularies, forgetting, and the curvature that stands in for rows that have left.
 */
@NullMarked
package io.streamwise.window;

import org.jspecify.annotations.NullMarked;
