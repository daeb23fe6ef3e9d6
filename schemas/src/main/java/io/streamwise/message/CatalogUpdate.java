package io.streamwise.message;

import io.streamwise.assortment.CatalogItem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Items added, changed or removed.
 *
 * @param edition names a catalog that is sent in several updates
 * @param complete whether to remove the items that are in neither this update nor its edition
 */
public record CatalogUpdate(
    String model,
    List<CatalogItem> items,
    List<String> removed,
    @Nullable String edition,
    boolean complete) {}
