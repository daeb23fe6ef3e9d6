/** The accuracy and speed of the choice learner. */
@NullMarked
package io.streamwise.choice;

import org.jspecify.annotations.NullMarked;
