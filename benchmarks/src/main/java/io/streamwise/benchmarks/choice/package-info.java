/** The accuracy and speed of the choice learner. */
@NullMarked
package io.streamwise.benchmarks.choice;

import org.jspecify.annotations.NullMarked;
