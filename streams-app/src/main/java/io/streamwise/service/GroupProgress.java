package io.streamwise.service;

import io.streamwise.client.TopicFollower;
import io.streamwise.config.ServiceConfig;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/** Compares what the service has committed with what its topics hold. For one thread at a time. */
final class GroupProgress implements AutoCloseable {
  private static final Duration PROBE = Duration.ofSeconds(1);

  private final Admin admin;
  private final ServiceConfig config;
  private final KafkaConsumer<String, byte[]> probe;
  private final Map<TopicPartition, Long> passed = new HashMap<>();
  private Map<TopicPartition, Long> committed = Map.of();
  private Map<TopicPartition, Long> committedBefore = Map.of();

  GroupProgress(ServiceConfig config) {
    this.config = config;
    admin = admin(config);
    probe =
        TopicFollower.consumer(
            config.client(
                "consumer",
                Map.of("max.partition.fetch.bytes", "4096", "fetch.max.wait.ms", "10")));
  }

  static Admin admin(ServiceConfig config) {
    return Admin.create(
        config.client(
            "admin", Map.of("default.api.timeout.ms", "8000", "request.timeout.ms", "8000")));
  }

  /** The end of every partition of some topics, open transactions included. */
  Map<TopicPartition, Long> ends(List<String> topics) {
    Map<TopicPartition, OffsetSpec> latest = new HashMap<>();
    for (TopicDescription topic :
        Unavailable.await(admin.describeTopics(topics).allTopicNames()).values()) {
      topic
          .partitions()
          .forEach(
              info ->
                  latest.put(
                      new TopicPartition(topic.name(), info.partition()), OffsetSpec.latest()));
    }
    Map<TopicPartition, Long> ends = new HashMap<>();
    Unavailable.await(admin.listOffsets(latest).all())
        .forEach((partition, end) -> ends.put(partition, end.offset()));
    return ends;
  }

  void refresh() {
    committedBefore = committed;
    committed = new HashMap<>();
    Unavailable.await(
            admin.listConsumerGroupOffsets(config.applicationId()).partitionsToOffsetAndMetadata())
        .forEach(
            (partition, offset) -> committed.put(partition, offset == null ? 0 : offset.offset()));
  }

  /** The offset before which every record has been processed and committed, as last refreshed. */
  long position(TopicPartition partition) {
    return Math.max(committed.getOrDefault(partition, 0L), passed.getOrDefault(partition, 0L));
  }

  /**
   * Whether all before an offset has been processed. A group's offset can rest short of it, before
   * transaction markers, aborted or expired records; so where it has not moved, we go and look.
   */
  boolean hasReached(TopicPartition partition, long end) {
    if (position(partition) < end
        && Objects.equals(committed.get(partition), committedBefore.get(partition))) {
      passed.put(partition, firstRecord(partition, end));
    }
    return position(partition) >= end;
  }

  private long firstRecord(TopicPartition partition, long end) {
    probe.assign(List.of(partition));
    probe.seek(partition, position(partition));
    long reached = position(partition);
    for (int polls = 0; polls < 5 && reached < end; polls++) {
      List<ConsumerRecord<String, byte[]>> records =
          probe.poll(Duration.ofMillis(10)).records(partition);
      if (!records.isEmpty()) {
        return records.get(0).offset();
      }
      reached = probe.position(partition, PROBE);
    }
    return reached;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    probe.close(org.apache.kafka.clients.consumer.CloseOptions.timeout(Duration.ZERO));
  }
}
