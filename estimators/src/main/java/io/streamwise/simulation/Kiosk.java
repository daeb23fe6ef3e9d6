package io.streamwise.simulation;

import io.streamwise.data.Batch;
import io.streamwise.data.BatchBuilder;
import java.util.List;
import java.util.Random;

/** Days at a kiosk whose six sales figures follow two factors: the weather and the crowd. */
public final class Kiosk {
  private static final List<String> GOODS =
      List.of("ice", "soup", "lemonade", "cocoa", "pretzels", "postcards");
  private static final double[] BASE = {60, 40, 50, 35, 45, 20};
  private static final double[] BY_WEATHER = {9, -6, 7, -5, 0, 1};
  private static final double[] BY_CROWD = {6, 3, 5, 2, 7, 4};
  private static final List<String> DAYS = List.of("mon", "tue", "wed", "thu", "fri", "sat", "sun");

  private final Random random;

  public Kiosk(long seed) {
    random = new Random(seed);
  }

  public Batch days(int count) {
    BatchBuilder rows = Batch.builder();
    for (int row = 0; row < count; row++) {
      double temperature = Math.rint(random.nextGaussian(14, 7));
      double rain = Math.rint(Math.max(0, random.nextGaussian(0, 5)));
      int day = random.nextInt(DAYS.size());
      int ships = random.nextInt(4);
      rows.feature("temp", temperature)
          .feature("rain_mm", rain)
          .feature("day", DAYS.get(day))
          .feature("ships", ships);
      rows.feature("pressure", Math.rint(random.nextGaussian(1013, 9)))
          .feature("moon", random.nextInt(29));
      double weather = (temperature - 14) / 7 - rain / 6;
      double crowd = (day >= 5 ? 1.5 : 0) + 0.8 * ships;
      for (int j = 0; j < GOODS.size(); j++) {
        rows.target(
            GOODS.get(j),
            Math.rint(
                BASE[j]
                    + BY_WEATHER[j] * weather
                    + BY_CROWD[j] * crowd
                    + random.nextGaussian(0, 4)));
      }
      rows.endRow();
    }
    return rows.build();
  }
}
