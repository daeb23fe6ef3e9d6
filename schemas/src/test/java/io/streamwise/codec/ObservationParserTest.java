package io.streamwise.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamwise.data.Batch;
import io.streamwise.data.Limits;
import io.streamwise.data.NumericFields;
import io.streamwise.data.SparseRows;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObservationParserTest {
  private static Observations parse(String json) {
    return ObservationParser.parse(json.replace('\'', '"').getBytes(UTF_8));
  }

  @Test
  void everyKindOfValueHasItsDefinedReading() {
    Batch row =
        parse(
                "{'features':{'age':34,'city':'Oslo','member':true,'gone':null,'home':{'size':2},'tags':['a','b'],'vector':[0.5,2]},"
                    + "'offered':[7,{'features':{'price':1.5},'item':8.0}],'chosen':'8','weight':'2','time':'2024-03-01T01:00:00+01:00'}")
            .single();
    assertThat(row.features().asMap(0))
        .isEqualTo(
            Map.of(
                "age",
                34.0,
                "city=Oslo",
                1.0,
                "member",
                1.0,
                "gone",
                Double.NaN,
                "home.size",
                2.0,
                "tags=a",
                1.0,
                "tags=b",
                1.0,
                "vector.0",
                0.5,
                "vector.1",
                2.0));
    assertThat(row.itemNames()).containsExactly("7", "8");
    assertThat(row.attributes().asMap(row.chosen()[0])).isEqualTo(Map.of("price", 1.5));
    assertThat(row.weights()).containsExactly(2);
    assertThat(row.times()).containsExactly(Instant.parse("2024-03-01T00:00:00Z").toEpochMilli());
  }

  @Test
  void digitsInAStringAreANumberOnlyInAFieldThatHasHadNumbers() {
    Batch rows =
        parse(
                "[{'features':{'age':'35','zip':'150'}},{'features':{'age':34}},{'features':{'age':'n/a'}}]")
            .batch();
    SparseRows features = new NumericFields(List.of(), field -> {}).resolve(rows).features();
    assertThat(features.asMap(0)).isEqualTo(Map.of("age", 35.0, "zip=150", 1.0));
    assertThat(features.asMap(2)).isEqualTo(Map.of("age", Double.NaN));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'offered':['a'],'chosen':'z'}|was not offered",
        "{'offered':['a','a']}|offered twice",
        "{'offered':[{'item':'a','price':[1,{}]}]}|under 'features'",
        "{'offered':'a'}|must be an array",
        "{'features':{'x':1e999,'y':{'z':[1]}},'offered':['a']}|infinite",
        "{'features':[1],'offered':['a']}|must be an object",
        "{'offered':['a'],'choosen':'a'}|did you mean 'chosen'",
        "{'offered':['a'],'weight':0}|weight must be above 0",
        "{'offered':['a'],'time':'noon'}|neither ISO 8601",
        "{'model':'other','offered':['a']}|is for model 'other'",
        "'text'|must be a JSON object"
      })
  void aBadRowKeepsItsOwnBytesAndCostsNoOther(String row, String cause) {
    Observations record =
        parse(
            "{'model':'m','observations':[{'offered':['a']},"
                + row
                + ",{'offered':['b'],'chosen':'b'}]}");
    assertThat(record.batch().itemNames()).containsExactly("a", "b");
    assertThat(record.places()).containsExactly(0, 2);
    assertThat(record.bad().get(0).cause()).contains(cause);
    assertThat(new String(record.bad().get(0).json(), UTF_8)).isEqualTo(row.replace('\'', '"'));
  }

  @Test
  void aRecordPastALimitIsRefusedByItsName() {
    assertThatThrownBy(() -> parse("{'features':" + "{'a':".repeat(100)))
        .hasMessageContaining("nesting depth");
    assertThatThrownBy(() -> parse("[" + "{},".repeat(Limits.ROWS_PER_BATCH) + "{}]"))
        .hasMessageContaining("limit of 100000");
    assertThatThrownBy(() -> parse("{'offered':['" + "n".repeat(1_001) + "']}").single())
        .hasMessageContaining("limit of 1000");
    String offer =
        IntStream.rangeClosed(0, Limits.ITEMS_PER_OFFER)
            .mapToObj(Integer::toString)
            .collect(Collectors.joining(","));
    assertThatThrownBy(() -> parse("{'offered':[" + offer + "]}").single())
        .hasMessageContaining("limit of 10000");
    assertThatThrownBy(() -> parse("{'offered':['a']} {}")).hasMessageContaining("more follows");
  }
}
