/** Choosing what to offer a customer. Public API. */
@NullMarked
package io.streamwise.assortment;

import org.jspecify.annotations.NullMarked;
