package io.streamwise.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class BatchBuilderTest {
  @Test
  void aDiscardedRowLeavesNoTrace() {
    BatchBuilder builder =
        Batch.builder().feature("age", 3).offer("a").attribute("price", 2).chosen("a").endRow();
    builder.feature("ghost", 1).offer("b").attribute("size", 1).offer("c").chosen("z");
    assertThatThrownBy(builder::endRow).hasMessage("chosen item 'z' was not offered");
    Batch batch =
        builder
            .discardRow()
            .feature("city", "Oslo")
            .offer("d")
            .offer("a")
            .chosen("a")
            .endRow()
            .build();

    assertThat(batch.features().names()).containsExactly("age", "city=Oslo");
    assertThat(batch.itemNames()).containsExactly("a", "d");
    assertThat(batch.attributes().names()).containsExactly("price");
    assertThat(batch.attributes().starts()).containsExactly(0, 1, 1, 1);
    assertThat(batch.chosen()).containsExactly(0, 2);
  }

  @Test
  void namesWhatIsWrongWithARow() {
    assertThatThrownBy(() -> Batch.builder().offer("a").offer("a"))
        .hasMessage("item 'a' is offered twice");
    assertThatThrownBy(() -> Batch.builder().feature("x", 1).feature("x", 2))
        .hasMessage("feature 'x' is given twice");
    assertThatThrownBy(() -> Batch.builder().feature("x\n", Double.POSITIVE_INFINITY))
        .hasMessage("feature 'x\\x0a' is infinite");
    assertThatThrownBy(() -> Batch.builder().weight(-1)).hasMessageContaining("above 0");
    assertThatThrownBy(() -> Batch.builder().offer("a".repeat(1001)))
        .hasMessageContaining("limit of 1000");
  }
}
