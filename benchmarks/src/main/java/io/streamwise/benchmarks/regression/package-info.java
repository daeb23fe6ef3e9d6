/** The accuracy and speed of the methods on moments, and of the kernels under them. */
@NullMarked
package io.streamwise.benchmarks.regression;

import org.jspecify.annotations.NullMarked;
