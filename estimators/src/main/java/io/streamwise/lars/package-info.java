/** Least angle regression and the exact lasso and stagewise paths. */
@NullMarked
package io.streamwise.lars;

import org.jspecify.annotations.NullMarked;
