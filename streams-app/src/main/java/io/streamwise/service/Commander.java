package io.streamwise.service;

import static java.util.Objects.requireNonNull;

import io.streamwise.client.Topic;
import io.streamwise.client.TopicFollower;
import io.streamwise.codec.Json;
import io.streamwise.codec.Wire;
import io.streamwise.config.ServiceConfig;
import io.streamwise.data.BadInputException;
import io.streamwise.message.Command;
import io.streamwise.message.Event;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Sends commands in order with the rows sent before them, and waits for their answers. */
public final class Commander implements AutoCloseable {
  private static final Duration ANSWER = Duration.ofSeconds(30);
  private static final Duration STANDSTILL = Duration.ofSeconds(10);

  private final ServiceConfig config;
  private final Gateway gateway;
  private final Wire wire;
  private final Map<String, CompletableFuture<Event>> waiting = new ConcurrentHashMap<>();
  private final TopicFollower events;
  private final GroupProgress group;

  public Commander(ServiceConfig config, Gateway gateway, Wire wire) {
    this.config = config;
    this.gateway = gateway;
    this.wire = wire;
    group = new GroupProgress(config);
    events =
        new TopicFollower(config.consumer(), List.of(config.topic(Topic.EVENTS)), 0, this::hear);
  }

  private void hear(List<ConsumerRecord<String, byte[]>> records) {
    for (ConsumerRecord<String, byte[]> record :
        waiting.isEmpty() ? List.<ConsumerRecord<String, byte[]>>of() : records) {
      wire.tryDecode(record.value(), record.headers(), Event.class)
          .ifPresent(
              event ->
                  Optional.ofNullable(event.command())
                      .map(waiting::get)
                      .ifPresent(answer -> answer.complete(event)));
    }
  }

  /** Returns the answer to a command that has an id, or throws why it was refused. */
  public Event send(Command command) throws InterruptedException {
    String id = requireNonNull(command.id());
    CompletableFuture<Event> answer =
        waiting.computeIfAbsent(id, unused -> new CompletableFuture<>());
    try {
      awaitEarlierRows();
      if (!events.awaitCaughtUp(STANDSTILL)) {
        throw new Unavailable("cannot read " + config.topic(Topic.EVENTS), null);
      }
      gateway.confirm(List.of(gateway.send(Topic.COMMANDS, command.model(), Json.bytes(command))));
      Event event = answer.get(ANSWER.toMillis(), TimeUnit.MILLISECONDS);
      if (event.type().equals(Event.REFUSED)) {
        throw new BadInputException(event.message());
      }
      return event;
    } catch (TimeoutException | ExecutionException e) {
      throw new Unavailable(
          "the command is in Kafka and will be carried out, but no service has answered yet", e);
    } finally {
      waiting.remove(id);
    }
  }

  /**
   * Kafka orders nothing across topics, so the command waits until earlier rows are past intake.
   */
  private synchronized void awaitEarlierRows() throws InterruptedException {
    try {
      Map<TopicPartition, Long> ends = group.ends(List.of(config.topic(Topic.OBSERVATIONS)));
      long progress = -1;
      long lastMoved = System.nanoTime();
      while (true) {
        group.refresh();
        if (ends.entrySet().stream()
            .allMatch(end -> group.hasReached(end.getKey(), end.getValue()))) {
          return;
        }
        long now =
            ends.entrySet().stream()
                .mapToLong(end -> Math.min(end.getValue(), group.position(end.getKey())))
                .sum();
        lastMoved = now == progress ? lastMoved : System.nanoTime();
        progress = now;
        if (System.nanoTime() - lastMoved > ANSWER.toNanos()) {
          throw new Unavailable(
              "earlier rows are still waiting to be read, so the command was not sent: is the service running?",
              null);
        }
        Thread.sleep(50);
      }
    } catch (KafkaException e) {
      throw new Unavailable(
          "Kafka at " + config.bootstrapServers() + " did not answer: " + Unavailable.describe(e),
          e);
    }
  }

  @Override
  public void close() {
    events.close();
    synchronized (this) {
      group.close();
    }
  }
}
