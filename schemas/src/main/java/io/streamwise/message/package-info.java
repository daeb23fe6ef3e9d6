/**
 * The records on the topics. Each has the shape of its JSON and of its Avro schema, and a NaN
 * stands for null. Public API.
 */
@NullMarked
package io.streamwise.message;

import org.jspecify.annotations.NullMarked;
