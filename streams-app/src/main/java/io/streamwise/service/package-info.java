/** The running service: its life cycle, its health and its clients of Kafka. */
@NullMarked
package io.streamwise.service;

import org.jspecify.annotations.NullMarked;
