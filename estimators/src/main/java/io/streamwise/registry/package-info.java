/** Every method, by name. */
@NullMarked
package io.streamwise.registry;

import org.jspecify.annotations.NullMarked;
