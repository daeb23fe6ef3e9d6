package io.streamwise.testing;

import io.streamwise.broker.EmbeddedBroker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * One real broker for all tests: in Docker where an engine answers, and otherwise in this process.
 */
public final class TestKafka {
  private static final AtomicInteger PREFIXES = new AtomicInteger();
  public static final String SERVERS = start();

  private TestKafka() {}

  private static String start() {
    boolean configured =
        System.getenv("DOCKER_HOST") != null
            || Stream.of("/var/run/docker.sock", System.getProperty("user.home") + "/.docker")
                .map(Path::of)
                .anyMatch(Files::exists);
    if (configured && org.testcontainers.DockerClientFactory.instance().isDockerAvailable()) {
      org.testcontainers.kafka.KafkaContainer container =
          new org.testcontainers.kafka.KafkaContainer("apache/kafka:4.4.0");
      container.start();
      return container.getBootstrapServers();
    }
    return new EmbeddedBroker(scratch(), 0).bootstrapServers();
  }

  public static Path scratch() {
    return Path.of("target", "test-data", UUID.randomUUID().toString());
  }

  /** Settings for a service with topics of its own on that broker. */
  public static List<String> settings(String... more) {
    return Stream.concat(
            Stream.of(
                "bootstrap.servers=" + SERVERS,
                "topic.prefix=t" + PREFIXES.incrementAndGet() + ".",
                "topic.partitions=2"),
            Stream.of(more))
        .toList();
  }
}
