/** The command line. */
@NullMarked
package io.streamwise.cli;

import org.jspecify.annotations.NullMarked;
