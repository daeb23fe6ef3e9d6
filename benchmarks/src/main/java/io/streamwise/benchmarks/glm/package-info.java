/** The figures of the methods for clicks, counts, classes and segments. */
@NullMarked
package io.streamwise.benchmarks.glm;

import org.jspecify.annotations.NullMarked;
