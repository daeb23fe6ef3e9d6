/**
 * What the studies share. Each subpackage is one study, started through its {@code Study} class.
 */
@NullMarked
package io.streamwise.benchmarks;

import org.jspecify.annotations.NullMarked;
