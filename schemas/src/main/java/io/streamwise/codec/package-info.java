/** Translation between bytes and messages. */
@NullMarked
package io.streamwise.codec;

import org.jspecify.annotations.NullMarked;
