/** Follows the published models from another JVM service. Public API. */
@NullMarked
package io.streamwise.client;

import org.jspecify.annotations.NullMarked;
