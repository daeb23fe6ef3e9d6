package io.streamwise.registry;

import io.streamwise.bayes.GlmSrrr;
import io.streamwise.bayes.MsPrr;
import io.streamwise.bayes.RrSvm;
import io.streamwise.dust.MmDust;
import io.streamwise.fusion.TrueFusion;
import io.streamwise.glmrank.MixedRrr;
import io.streamwise.glmrank.MultilabelRrr;
import io.streamwise.glmrank.MultinomialSrrr;
import io.streamwise.learn.Method;
import io.streamwise.settings.Settings;
import io.streamwise.stagewise.LikelihoodStagewise;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The registry's methods whose statistics depend on their settings, or that keep a window. */
final class LikelihoodMethods {
  /** By name, the methods that take another form under some settings. */
  static final Map<String, Function<Settings, Method<?>>> FORMS =
      Map.of(
          "stagewise",
          LikelihoodStagewise::under,
          "mixed-rrr",
          MixedRrr::under,
          "multinomial-srrr",
          MultinomialSrrr::under,
          "mm-dust",
          MmDust::under,
          "true-fusion",
          TrueFusion::under,
          "glm-srrr",
          GlmSrrr::under);

  static final List<Method<?>> ALL =
      List.of(
          MixedRrr.under(Settings.NONE),
          MultinomialSrrr.under(Settings.NONE),
          MultilabelRrr.METHOD,
          MmDust.under(Settings.NONE),
          TrueFusion.under(Settings.NONE),
          GlmSrrr.under(Settings.NONE),
          RrSvm.METHOD,
          MsPrr.METHOD);

  private LikelihoodMethods() {}
}
