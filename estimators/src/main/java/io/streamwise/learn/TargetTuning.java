package io.streamwise.learn;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;

/**
 * The tuning of targets that are fitted apart. With several, a value is named {@code
 * lambda:target}.
 */
public record TargetTuning(List<String> targets) {
  /** One map of the values that each target gives. */
  public Map<String, Double> join(IntFunction<Map<String, Double>> own) {
    Map<String, Double> joined = new TreeMap<>();
    for (int k = 0; k < targets.size(); k++) {
      String suffix = suffix(k);
      own.apply(k).forEach((name, value) -> joined.put(name + suffix, value));
    }
    return joined;
  }

  /** The values of one target, under their plain names. */
  public Map<String, Double> of(int target, Map<String, Double> joined) {
    String suffix = suffix(target);
    Map<String, Double> own = new TreeMap<>();
    joined.forEach(
        (name, value) -> {
          int split = name.length() - suffix.length();
          if (suffix.isEmpty() || (name.indexOf(':') == split && name.endsWith(suffix))) {
            own.put(name.substring(0, split), value);
          }
        });
    return own;
  }

  private String suffix(int target) {
    return targets.size() == 1 ? "" : ":" + targets.get(target);
  }
}
