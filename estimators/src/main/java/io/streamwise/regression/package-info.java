/** Blocks shared by the methods that run on moments: solvers, tuning by folds and publishing. */
@NullMarked
package io.streamwise.regression;

import org.jspecify.annotations.NullMarked;
