/** The figures of docs/performance.md. */
@NullMarked
package io.streamwise.benchmarks.performance;

import org.jspecify.annotations.NullMarked;
