/** The byte format of learner state. */
@NullMarked
package io.streamwise.state;

import org.jspecify.annotations.NullMarked;
