package io.streamwise.assortment;

import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.Names;
import java.util.Map;
import java.util.Set;

/**
 * A customer, and the rules for what they may be offered.
 *
 * @param customer one row. If it offers items, they are the only candidates, and their attributes
 *     override the catalog's.
 * @param size the most items to offer
 * @param explore false asks for the best offer under the model, whatever its policy
 * @param caps the most items from each of these categories
 * @param explain whether to say which features drove each item's utility
 */
public record AssortmentRequest(
    Batch customer,
    int size,
    boolean explore,
    Set<String> required,
    Set<String> excluded,
    Map<String, Integer> caps,
    boolean explain) {

  public static final int DEFAULT_SIZE = 10;
  public static final int LARGEST_SIZE = 1_000;

  public AssortmentRequest {
    if (customer.size() != 1) {
      throw new BadInputException("a request is for one customer, not " + customer.size());
    }
    if (size < 1 || size > LARGEST_SIZE) {
      throw new BadInputException("size must be from 1 to " + LARGEST_SIZE + ", not " + size);
    }
    if (required.size() > size) {
      throw new BadInputException(required.size() + " items are required, and size is " + size);
    }
    for (String item : required) {
      if (excluded.contains(item)) {
        throw new BadInputException("item " + Names.quote(item) + " is both required and excluded");
      }
    }
    caps.forEach(
        (category, cap) -> {
          if (cap < 0) {
            throw new BadInputException("the cap on " + Names.quote(category) + " is negative");
          }
        });
  }

  /** A request for the best offer of at most {@code size} items, with no other rule. */
  public static AssortmentRequest of(Batch customer, int size) {
    return new AssortmentRequest(customer, size, false, Set.of(), Set.of(), Map.of(), false);
  }

  public AssortmentRequest exploring() {
    return new AssortmentRequest(customer, size, true, required, excluded, caps, explain);
  }
}
