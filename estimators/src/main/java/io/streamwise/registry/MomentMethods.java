package io.streamwise.registry;

import io.streamwise.bayes.Samplers;
import io.streamwise.cca.SparseCca;
import io.streamwise.cure.Cure;
import io.streamwise.dpp.Dpp;
import io.streamwise.larn.Larn;
import io.streamwise.lars.Lars;
import io.streamwise.learn.Method;
import io.streamwise.mrce.Mrce;
import io.streamwise.network.Networks;
import io.streamwise.smfr.Smfr;
import io.streamwise.sofar.Sofar;
import io.streamwise.sparsesvd.Rssvd;
import io.streamwise.sparsesvd.Sosvd;
import io.streamwise.stagewise.Stagewise;
import io.streamwise.surf.Surf;
import java.util.List;

/** The registry's methods that run on moments. */
final class MomentMethods {
  static final List<Method<?>> ALL =
      List.of(
          Stagewise.METHOD,
          Lars.METHOD,
          Cure.METHOD,
          Rssvd.METHOD,
          Sosvd.METHOD,
          Sofar.METHOD,
          Dpp.METHOD,
          Surf.METHOD,
          Smfr.METHOD,
          Mrce.METHOD,
          Larn.METHOD,
          SparseCca.METHOD,
          Networks.PRECISION,
          Networks.COVARIANCE,
          Networks.CLUSTER,
          Samplers.FB_SRRR,
          Samplers.BPRR,
          Samplers.BSRR,
          Samplers.BRECS);

  private MomentMethods() {}
}
