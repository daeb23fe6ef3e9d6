/** The HTTP routes and the dashboard. */
@NullMarked
package io.streamwise.http;

import org.jspecify.annotations.NullMarked;
