package io.streamwise.message;

import io.streamwise.data.Batch;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** An item and its attributes in one offer. */
public record OfferedItem(String item, Map<String, Double> features) {
  public static List<OfferedItem> allOf(Batch batch, int row) {
    return IntStream.range(batch.offerStart(row), batch.offerEnd(row))
        .mapToObj(slot -> new OfferedItem(batch.itemName(slot), batch.attributes().asMap(slot)))
        .toList();
  }
}
