package io.streamwise.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.streamwise.data.Batch;
import io.streamwise.model.ChoiceScores;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShopTest {
  @Test
  void rowsDoNotDependOnHowTheyAreCut() {
    Batch whole = Shop.demo(1).visits(50);
    Shop shop = Shop.demo(1);
    shop.visits(20);
    Batch rest = shop.visits(30);
    assertThat(rest).usingRecursiveComparison().isEqualTo(whole.slice(20, 50));
  }

  @Test
  void choicesFollowTheTruth() {
    Shop shop = Shop.demo(2);
    Batch visits = shop.visits(20_000);
    ChoiceScores scores = new Scorer(shop.truth()).choices(visits);
    double surplus = 0;
    for (int row = 0; row < visits.size(); row++) {
      surplus += visits.chosen()[row] == Batch.NONE ? 1 : 0;
      surplus -= scores.probabilities(row)[visits.offerSize(row)];
    }
    assertThat(surplus / visits.size()).isCloseTo(0, within(0.01));
  }

  @Test
  void driftMakesTheOldTruthWrong() {
    Shop shop = Shop.standard(3);
    Estimate old = shop.truth();
    assertThat(old.features()).hasSize(10);
    assertThat(shop.excessLoss(old, 500)).isZero();
    shop.drift();
    assertThat(shop.excessLoss(old, 500)).isGreaterThan(1);
  }

  @Test
  void theSparseShopSetsThirtyFeaturesAndVariesItsOffers() {
    Batch visits = Shop.sparse(4).visits(1000);
    assertThat(visits.features().values()).hasSize(30_000);
    assertThat(IntStream.range(0, 1000).map(visits::offerSize).summaryStatistics())
        .extracting("min", "max")
        .containsExactly(1, 50);
  }
}
