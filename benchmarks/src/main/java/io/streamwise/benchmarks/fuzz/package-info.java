/** Coverage-guided fuzzing of the parsers and decoders. */
@NullMarked
package io.streamwise.benchmarks.fuzz;

import org.jspecify.annotations.NullMarked;
