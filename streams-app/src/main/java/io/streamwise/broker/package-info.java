/** A real Kafka broker inside this process. */
@NullMarked
package io.streamwise.broker;

import org.jspecify.annotations.NullMarked;
