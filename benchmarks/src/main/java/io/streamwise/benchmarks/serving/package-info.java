/** The figures of docs/assortments.md. */
@NullMarked
package io.streamwise.benchmarks.serving;

import org.jspecify.annotations.NullMarked;
