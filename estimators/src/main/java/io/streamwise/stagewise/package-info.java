/** The general stagewise framework: one cheap step for each fit, under any of several penalties. */
@NullMarked
package io.streamwise.stagewise;

import org.jspecify.annotations.NullMarked;
