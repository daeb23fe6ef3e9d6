package io.streamwise.cli;

import io.streamwise.input.InputOptions;
import io.streamwise.model.Estimate;
import io.streamwise.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The arguments of a command that applies a model file to a file of rows. */
final class ModelAndRows {
  @Parameters(index = "0", paramLabel = "MODEL.json", description = "From 'fit' or 'model get'.")
  Path modelFile = Path.of("-");

  @Parameters(index = "1", paramLabel = "FILE", description = "Rows; - for standard input.")
  Path file = Path.of("-");

  @Mixin InputOptions input = new InputOptions();

  Model model() throws IOException {
    return Source.model(modelFile);
  }

  Source rows(Estimate estimate, Console console) {
    return new Source(file, input.forModel(estimate).live(), console);
  }
}
