package io.streamwise.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the reference data sets, which are kept beside the checkout and not in it. */
public final class SharedData {
  private SharedData() {}

  /** A file under the data folder. Skips the calling test, saying so, where it is absent. */
  public static Path file(String name) {
    Path file =
        Path.of(System.getProperty("streamwise.root", ".."), "..", "shared", "data", name)
            .normalize();
    assumeTrue(
        Files.exists(file), "skipped: the reference data " + name + " is not beside the checkout");
    return file;
  }
}
