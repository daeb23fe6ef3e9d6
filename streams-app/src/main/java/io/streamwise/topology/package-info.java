/** The Kafka Streams topology: intake, repartition by model, and each model's owner. */
@NullMarked
package io.streamwise.topology;

import org.jspecify.annotations.NullMarked;
