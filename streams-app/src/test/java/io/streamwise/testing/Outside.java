package io.streamwise.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Things that tests use where they are present, and skip without. */
public final class Outside {
  public static final Path ROOT = Path.of(System.getProperty("streamwise.root", ".."));

  private Outside() {}

  public static Path data(String name) {
    Path file = ROOT.resolveSibling("shared").resolve("data").resolve(name);
    assumeTrue(Files.exists(file), "skipped: the reference data " + name + " is absent");
    return file;
  }

  public static Path program(String name) {
    Optional<Path> found =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getenv("PATH"))
            .map(directory -> Path.of(directory).resolve(name))
            .filter(Files::isExecutable)
            .findFirst();
    assumeTrue(found.isPresent(), "skipped: " + name + " is not installed");
    return found.orElseThrow();
  }

  /** Runs a program to a successful end, and returns what it printed. */
  public static String run(String input, String program, String... arguments)
      throws IOException, InterruptedException {
    Process process = start(program, arguments);
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  public static Process start(String program, String... arguments) throws IOException {
    return new ProcessBuilder(
            Stream.concat(Stream.of(program(program).toString()), Stream.of(arguments)).toList())
        .redirectErrorStream(true)
        .start();
  }
}
