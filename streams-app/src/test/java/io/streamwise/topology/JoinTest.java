package io.streamwise.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.streamwise.client.Topic;
import io.streamwise.data.Batch;
import io.streamwise.message.Impression;
import io.streamwise.message.OfferedItem;
import io.streamwise.message.Visit;
import io.streamwise.model.Scorer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class JoinTest {
  private static final long TIMEOUT = Duration.ofMinutes(10).toMillis();
  private final Rig rig = new Rig();

  @AfterEach
  void close() {
    rig.close();
  }

  private void show(String id) {
    rig.send(
        Topic.IMPRESSIONS,
        "{'id':'" + id + "','features':{'age':30},'offered':['a','b'],'propensity':0.5}");
  }

  private void buy(String id, String item) {
    rig.send(Topic.OUTCOMES, "{'id':'" + id + "','chosen':'" + item + "'}");
  }

  private List<String> visits() {
    return rig.read(Topic.VISITS, Visit.class).stream()
        .map(visit -> visit.id() + ":" + visit.chosen())
        .toList();
  }

  @Test
  void aRequestIsAnsweredAndLearnedWithItsOutcome() {
    rig.send(Topic.CATALOG, "[{'item':'a','features':{'price':2}}]");
    rig.send(Topic.REQUESTS, "{'id':'r','features':{'city':'Oslo'}}");
    rig.send(Topic.REQUESTS, "{'id':'impossible','required':['z']}");
    buy("r", "a");
    rig.settle();

    List<Impression> answers = rig.read(Topic.ASSORTMENTS, Impression.class);
    assertThat(answers.get(0).items()).containsExactly("a");
    assertThat(answers.get(1).error()).contains("required item 'z'");
    Visit visit = rig.read(Topic.VISITS, Visit.class).get(0);
    assertThat(visit.features()).isEqualTo(Map.of("city=Oslo", 1.0));
    assertThat(visit.offered()).containsExactly(new OfferedItem("a", Map.of("price", 2.0)));
    assertThat(rig.model().observations()).isOne();
  }

  @Test
  void everyOddOutcomeHasItsCountedResult() {
    buy("early", "a");
    show("early");
    show("twice");
    show("twice");
    buy("twice", "b");
    buy("twice", "a");
    show("wrong");
    buy("wrong", "z");
    buy("orphan", "a");
    show("late");
    rig.advance(TIMEOUT + 1);
    buy("late", "a");
    rig.settle();

    assertThat(visits()).containsExactly("early:a", "twice:b", "wrong:null", "late:null");
    assertThat(rig.status().joins())
        .isEqualTo(
            Map.of(
                "joined",
                2L,
                "timed-out",
                2L,
                "early",
                1L,
                "late",
                1L,
                "orphan",
                1L,
                "not-offered",
                1L,
                "duplicate-outcome",
                1L,
                "duplicate-impression",
                1L));
    assertThat(rig.rejections()).hasSize(3);
    rig.advance(TIMEOUT);
    assertThat(rig.dump())
        .as("nothing of the join is left")
        .noneMatch(entry -> "SOXE".indexOf(entry.key.get()[0]) >= 0);
  }

  @Test
  void noTimeoutFiresWhileOutcomesMayStillBeInTheBacklog() {
    rig.replaying = true;
    long shown = rig.now;
    show("v");
    rig.advance(5 * TIMEOUT);
    assertThat(visits()).isEmpty();
    long later = rig.now;
    rig.now = shown + 1_000;
    buy("v", "b");
    rig.now = later;
    rig.replaying = false;
    rig.settle();
    assertThat(visits()).containsExactly("v:b");
  }

  @Test
  void quickPurchasesDoNotOutrunTheTimeoutsBesideThem() {
    rig.command("set", "join.timeout=30s");
    for (int visit = 0; visit < 600; visit++) {
      show("v" + visit);
      if (visit % 4 == 0) {
        buy("v" + visit, "a");
      }
      rig.advance(100);
    }
    Batch customer = Batch.builder().feature("age", 30).offer("a").offer("b").endRow().build();
    assertThat(rig.model().observations()).isBetween(280L, 310L);
    assertThat(new Scorer(rig.model().estimate()).choices(customer).probabilities(0)[2])
        .isCloseTo(0.75, within(0.02));
  }
}
