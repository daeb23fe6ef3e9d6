/**
 * The layout of the one changelogged store. Everything here runs on the stream thread, inside its
 * transaction.
 */
@NullMarked
package io.streamwise.store;

import org.jspecify.annotations.NullMarked;
