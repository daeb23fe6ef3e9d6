package io.streamwise.choice;

import static org.assertj.core.api.Assertions.assertThat;

import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.settings.Settings;
import io.streamwise.simulation.Shop;
import org.junit.jupiter.api.Test;

class SfgdTest {
  @Test
  void findsTheTrueRankAndFeatures() {
    Shop shop = Shop.standard(1);
    Learner<?> learner = Learner.create(ChoiceMethods.SFGD, Settings.NONE);
    learner.absorb(shop.visits(4000), Work.UNATTENDED);
    Estimate estimate = learner.solve(Effort.THOROUGH, Work.UNATTENDED);
    assertThat(estimate.rank()).isEqualTo(3);
    assertThat(estimate.features()).containsExactlyElementsOf(shop.truth().features());
    assertThat(shop.excessLoss(estimate, 2000)).isLessThan(0.06);
  }
}
