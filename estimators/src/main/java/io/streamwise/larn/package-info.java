/** Row selection with a penalty from data depth. */
@NullMarked
package io.streamwise.larn;

import org.jspecify.annotations.NullMarked;
