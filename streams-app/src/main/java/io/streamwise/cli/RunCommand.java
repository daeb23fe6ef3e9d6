package io.streamwise.cli;

import picocli.CommandLine;
import picocli.CommandLine.Mixin;

@CommandLine.Command(
    name = "run",
    description = "Run the service, on a cluster or on its own broker.")
final class RunCommand implements Action {
  @Mixin Serving serving = new Serving();

  @Override
  public void run(Console console) {
    Serving.serve(
        serving.config(),
        false,
        (service, url) ->
            console.remark(
                "ready at " + url + ", with Kafka at " + service.config().bootstrapServers()));
  }
}
