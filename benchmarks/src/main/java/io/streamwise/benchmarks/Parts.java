package io.streamwise.benchmarks;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The named parts of a study, of which the command line picks some or, by default, all. */
public final class Parts {
  /** One part of a study. */
  public interface Part {
    void run() throws Exception;
  }

  private final Map<String, Part> parts = new LinkedHashMap<>();

  public Parts add(String name, Part part) {
    parts.put(name, part);
    return this;
  }

  public void run(String[] names) throws Exception {
    for (String name : names.length == 0 ? parts.keySet() : List.of(names)) {
      Part part = parts.get(name);
      if (part == null) {
        throw new IllegalArgumentException("no part " + name + " among " + parts.keySet());
      }
      part.run();
    }
  }
}
