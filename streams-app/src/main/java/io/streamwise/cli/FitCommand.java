package io.streamwise.cli;

import io.streamwise.codec.ModelDocument;
import io.streamwise.input.InputOptions;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@CommandLine.Command(
    name = "fit",
    description = "Learn from a file, with no broker, and print the model as JSON.")
final class FitCommand implements Action {
  @Parameters(paramLabel = "FILE", description = "Rows; - for standard input.")
  Path file = Path.of("-");

  @Option(
      names = "--model",
      paramLabel = "ID",
      description = "The id that the model is given. Default: model.")
  String id = "model";

  @Mixin Fitting fitting = new Fitting();
  @Mixin InputOptions input = new InputOptions();

  @Override
  public void run(Console console) throws Exception {
    fitting.prepare();
    new Source(file, input, console)
        .read(fitting::refusal, chunk -> fitting.absorb(chunk.batch(), console));
    console.json(ModelDocument.of(fitting.solve(id, console)));
  }
}
