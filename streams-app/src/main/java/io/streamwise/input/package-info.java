/** The one reader of files, in all their formats. */
@NullMarked
package io.streamwise.input;

import org.jspecify.annotations.NullMarked;
