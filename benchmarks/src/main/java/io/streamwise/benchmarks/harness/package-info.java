/** Real processes and brokers on loopback, for the studies that need them. */
@NullMarked
package io.streamwise.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
