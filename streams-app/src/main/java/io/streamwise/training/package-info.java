/** One model's learning, on a worker thread, with no knowledge of Kafka. */
@NullMarked
package io.streamwise.training;

import org.jspecify.annotations.NullMarked;
