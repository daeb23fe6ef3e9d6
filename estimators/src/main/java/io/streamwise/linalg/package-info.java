/** Dense kernels and checked decompositions. */
@NullMarked
package io.streamwise.linalg;

import org.jspecify.annotations.NullMarked;
