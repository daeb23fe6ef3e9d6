package io.streamwise.message;

import static java.util.Objects.requireNonNullElse;

import io.streamwise.assortment.CatalogItem;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Items added, changed or removed.
 *
 * @param edition names a catalog that is sent in several updates
 * @param complete whether to remove the items that are in neither this update nor its edition
 * @param more whether further pieces of the same update follow
 */
public record CatalogUpdate(
    String model,
    List<CatalogItem> items,
    List<String> removed,
    @Nullable String edition,
    boolean complete,
    boolean more) {

  public CatalogUpdate(
      String model,
      List<CatalogItem> items,
      List<String> removed,
      @Nullable String edition,
      boolean complete) {
    this(model, items, removed, edition, complete, false);
  }

  /** The same update in pieces of about a size, under its edition or else {@code fallback}. */
  public List<CatalogUpdate> pieces(String fallback, int bytes) {
    String shared = requireNonNullElse(edition, fallback);
    List<CatalogUpdate> pieces = new ArrayList<>();
    int from = 0;
    long size = 0;
    for (int to = 1; to < items.size(); to++) {
      size += 2L * items.get(to - 1).toString().length();
      if (size >= bytes) {
        pieces.add(
            new CatalogUpdate(model, items.subList(from, to), List.of(), shared, false, true));
        from = to;
        size = 0;
      }
    }
    pieces.add(
        new CatalogUpdate(
            model, items.subList(from, items.size()), removed, shared, complete, more));
    return pieces;
  }
}
