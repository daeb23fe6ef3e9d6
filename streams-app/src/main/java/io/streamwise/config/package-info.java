/** The service's settings, from a file, the environment and flags. */
@NullMarked
package io.streamwise.config;

import org.jspecify.annotations.NullMarked;
