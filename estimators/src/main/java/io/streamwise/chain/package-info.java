/** Markov chains: random variates, the runner that all samplers share, and its diagnostics. */
@NullMarked
package io.streamwise.chain;

import org.jspecify.annotations.NullMarked;
