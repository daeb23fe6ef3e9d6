package io.streamwise.choice;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.streamwise.data.BadInputException;
import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.ChoiceScores;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import io.streamwise.simulation.Shop;
import io.streamwise.simulation.Spreads;
import io.streamwise.simulation.Truths;
import io.streamwise.testing.Fits;
import java.util.Random;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the learner finds with nothing set. */
class SfgdTest {
  @Test
  void findsTheTrueRankAndFeatures() {
    Shop shop = Shop.standard(1);
    Batch rows = shop.visits(4000);
    Estimate estimate = Fits.of(rows, "sfgd");
    assertThat(estimate.rank()).isEqualTo(3);
    assertThat(estimate.features()).containsExactlyElementsOf(shop.truth().features());
    assertThat(shop.excessLoss(estimate, 2000)).isLessThan(0.06);
    assertThat(shop.excessLoss(Fits.of(rows, "sfgd", "rank=0"), 2000)).isGreaterThan(0.5);
  }

  @Test
  void findsThemInRawUnitsAndStrings() {
    int exact = 0;
    for (int seed = 1; seed <= 6; seed++) {
      Shop shop = Shop.demo(seed);
      Estimate estimate = Fits.of(shop.visits(8000), "sfgd");
      assertThat(estimate.rank()).isEqualTo(3);
      assertThat(estimate.features()).containsAll(shop.truth().features());
      exact += estimate.features().size() == shop.truth().features().size() ? 1 : 0;
    }
    // Selection is statistical: about one fit in ten of this size keeps an idle level.
    assertThat(exact).isGreaterThanOrEqualTo(4);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5})
  void inventsNoStructure(int seed) {
    Shop shop = Rows.shop(seed);
    shop.prefer(Fits.of(shop.visits(500), "sfgd", "rank=0"));
    Estimate estimate = Fits.of(shop.visits(2000), "sfgd");
    assertThat(estimate.rank()).isZero();
    assertThat(estimate.features()).isEmpty();
  }

  @Test
  void learnsFromCustomerIdsWithADozenRowsEach() {
    Random random = new Random(2);
    double[] tastes = random.doubles(300, -1.5, 1.5).toArray();
    BatchBuilder visits = Batch.builder();
    for (int row = 0; row < 6000; row++) {
      int customer = random.nextInt(tastes.length);
      double margin = tastes[customer] + Rows.gumbel(random) - Rows.gumbel(random);
      visits
          .feature("id", "c" + customer)
          .offer("a")
          .offer("b")
          .chosen(margin > 0 ? "a" : "b")
          .endRow();
    }
    Batch rows = visits.build();
    Batch train = rows.slice(0, 3600);
    Batch test = rows.slice(3600, 6000);
    Estimate estimate = Fits.of(train, "sfgd");
    assertThat(estimate.features()).hasSizeGreaterThan(290);
    assertThat(Fits.loss(estimate, test))
        .isLessThan(Fits.loss(Fits.of(train, "sfgd", "rank=0"), test) - 0.03)
        .isLessThan(Fits.loss(Fits.of(train, "sfgd", "lambda=0"), test) - 0.03);
  }

  @Test
  void noticesWhenTheRankIsNotLow() {
    Shop shop = Shop.paper(60, 6, 1, 1);
    UniformRandomProvider random = RandomSource.XO_RO_SHI_RO_128_PP.create(1L);
    double[][] u = Truths.normal(60, 6, 0.08, random);
    double[][] v = CommonOps_DDRM.identity(6).get2DData();
    shop.prefer(Truths.of(Truths.numbered("x", 60), shop.truth().outputs(), new double[6], u, v));
    Batch rows = shop.visits(3000);
    Estimate estimate = Fits.of(rows, "sfgd");
    assertThat(estimate.rank()).isGreaterThanOrEqualTo(5);
    assertThat(shop.excessLoss(estimate, 2000))
        .isLessThan(shop.excessLoss(Fits.of(rows, "sfgd", "lambda=0"), 2000))
        .isLessThan(shop.excessLoss(Fits.of(rows, "sfgd", "rank=3"), 2000));
  }

  @Test
  void learnsWhoBuysAtAllFromFewPurchasesOfEachItem() {
    Random random = new Random(3);
    BatchBuilder visits = Batch.builder();
    for (int row = 0; row < 4000; row++) {
      double keen = random.nextGaussian();
      String item = "item" + random.nextInt(1000);
      boolean buys = keen - 2 + Rows.gumbel(random) > Rows.gumbel(random);
      visits.feature("keen", keen).feature("noise", random.nextGaussian()).offer(item);
      visits.chosen(buys ? item : null).endRow();
    }
    Estimate estimate = Fits.of(visits.build(), "sfgd");
    assertThat(estimate.features()).containsExactly("keen");
    assertThat(estimate.u()[0][0] * requireNonNull(estimate.choice()).newItemLoadings()[0])
        .isCloseTo(1, within(0.15));
  }

  @Test
  void detectsWhetherCustomersMayLeave() {
    Batch captive = Rows.mixed(300, 4, false, 1);
    assertThat(mayLeave(Fits.of(captive, "sfgd"))).isFalse();
    assertThat(mayLeave(Fits.of(captive, "sfgd", "no-purchase=yes"))).isTrue();
    Batch free = Rows.mixed(300, 4, true, 1);
    assertThat(mayLeave(Fits.of(free, "sfgd"))).isTrue();
    assertThatThrownBy(() -> Fits.of(free, "sfgd", "no-purchase=no"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no-purchase=no");
  }

  @Test
  void aWeightOfTwoIsTheRowTwice() {
    Batch rows = Rows.mixed(600, 4, true, 2);
    BatchBuilder repeated = Batch.builder();
    for (int row = 0; row < rows.size(); row++) {
      for (int copy = 0; copy < rows.weights()[row]; copy++) {
        repeated.copy(rows, row);
      }
    }
    Batch plain = Rows.weighted(repeated.build(), row -> 1, row -> Batch.NO_TIME);
    assertThat(Rows.divergence(Fits.of(plain, "sfgd"), Fits.of(rows, "sfgd"), rows))
        .isLessThan(1e-8);
  }

  @Test
  void unknownValuesAreLearnedAsTheyAreScored() {
    Batch rows = Rows.mixed(800, 3, true, 3);
    Estimate estimate = Fits.of(rows, "sfgd", "lambda=0");
    // At the optimum the residuals are orthogonal to the factor scores, as the scorer sees them.
    ChoiceScores scores = new Scorer(estimate).choices(rows);
    double sum = 0;
    for (int row = 0; row < rows.size(); row++) {
      double residual =
          scores.probabilities(row)[rows.offerSize(row)]
              - (rows.chosen()[row] == Batch.NONE ? 1 : 0);
      sum += rows.weights()[row] * residual * scores.factors(row)[0];
    }
    assertThat(sum).isCloseTo(0, within(0.02));
  }

  @Test
  void deviationsMatchTheErrorsAndShrink() {
    Shop shop = Shop.hard(1);
    Learner<?> learner = Rows.learner("window=4000");
    double last = Double.POSITIVE_INFINITY;
    for (int rows : new int[] {6000, 24_000}) {
      learner.absorb(shop.visits(rows), Work.UNATTENDED);
      Estimate estimate = learner.solve(Effort.THOROUGH, Work.UNATTENDED);
      Spreads spreads = Spreads.of(shop.truth(), estimate, shop.freshOffers(2000));
      assertThat(spreads.errorOverDeviation()).isBetween(0.6, 1.3);
      assertThat(spreads.deviation()).isLessThan(0.6 * last);
      last = spreads.deviation();
    }
  }

  private static boolean mayLeave(Estimate estimate) {
    return requireNonNull(estimate.choice()).outsideOption();
  }
}
