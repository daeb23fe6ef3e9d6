package io.streamwise.simulation;

import io.streamwise.data.Batch;
import io.streamwise.learn.Effort;
import io.streamwise.learn.Learner;
import io.streamwise.learn.Work;
import io.streamwise.model.Estimate;
import io.streamwise.model.Scorer;
import java.util.ArrayList;
import java.util.List;

/** A learner put through a {@link Hardship}, and how it came out. */
public final class Trial implements Work {
  private static final int BATCH = 1000;
  private static final int TEST_ROWS = 10_000;

  private final Shop shop;
  private final Hardship hardship;
  private final Learner<?> learner;
  private final List<String> notices = new ArrayList<>();
  private boolean alwaysFinite = true;

  /** Changes the shop, which must be new. */
  public Trial(Shop shop, Hardship hardship, Learner<?> learner) {
    this.shop = shop;
    this.hardship = hardship;
    this.learner = learner;
    hardship.prepare(shop);
  }

  /** Streams about so many visits, with some quick solves on the way and a thorough one last. */
  public Estimate run(int rows, int quickSolves) {
    int batches = rows / BATCH;
    for (int batch = 0; batch < batches; batch++) {
      Batch offers = hardship.offers(shop.offers(BATCH), shop.truth(), 2 * batch >= batches);
      learner.absorb(
          hardship.shown(shop.choose(offers), shop.truth(), learner.observations()), this);
      if ((batch + 1) * quickSolves / batches > batch * quickSolves / batches) {
        alwaysFinite &= learner.solve(Effort.QUICK, this).isFinite();
      }
    }
    Estimate estimate = learner.solve(Effort.THOROUGH, this);
    alwaysFinite &= estimate.isFinite();
    return estimate;
  }

  /** The excess loss on fresh rows like those at the end of the stream. */
  public double excessLoss(Estimate estimate) {
    Batch offers = hardship.offers(shop.freshOffers(TEST_ROWS), shop.truth(), true);
    return Shop.divergence(
        new Scorer(shop.truth()).choices(offers),
        new Scorer(estimate).choices(hardship.shown(offers, shop.truth(), -1)),
        offers.size());
  }

  /** The kinds of notice that the learner gave. */
  public List<String> notices() {
    return List.copyOf(notices);
  }

  public boolean alwaysFinite() {
    return alwaysFinite;
  }

  @Override
  public void checkpoint() {}

  @Override
  public void notice(String kind, String message) {
    notices.add(kind);
  }
}
