/** Published models, and scoring with them. Public API. */
@NullMarked
package io.streamwise.model;

import org.jspecify.annotations.NullMarked;
