package io.streamwise.service;

import io.streamwise.client.Topic;
import io.streamwise.config.ServiceConfig;
import io.streamwise.config.ServiceSettings;
import io.streamwise.data.BadInputException;
import io.streamwise.topology.Topologies;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates the topics that are missing, and checks those that are there. */
final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  /** Short segments let the cleaner keep a compacted topic quick to read from its start. */
  static final Map<String, String> COMPACTED =
      Map.of(
          TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT,
          TopicConfig.SEGMENT_BYTES_CONFIG, Integer.toString(32 << 20),
          TopicConfig.SEGMENT_MS_CONFIG, Long.toString(Duration.ofMinutes(10).toMillis()));

  private final Admin admin;
  private final ServiceConfig config;
  private final int defaultPartitions;

  TopicSetup(Admin admin, ServiceConfig config, int defaultPartitions) {
    this.admin = admin;
    this.config = config;
    this.defaultPartitions = defaultPartitions;
  }

  int replication() {
    return config
        .get(ServiceSettings.REPLICATION)
        .orElseGet(() -> Math.min(3, Unavailable.await(admin.describeCluster().nodes()).size()));
  }

  /** Returns the number of partitions that the models are spread over, which can never change. */
  int prepare() {
    Map<String, Boolean> compacted = new LinkedHashMap<>();
    Arrays.stream(Topic.values())
        .forEach(topic -> compacted.put(config.topic(topic), topic.isCompacted()));
    String repartition = Topologies.repartitionTopic(config);
    String changelog = Topologies.changelogTopic(config);
    Map<String, Integer> existing =
        partitionCounts(
            Stream.concat(compacted.keySet().stream(), Stream.of(repartition, changelog)).toList());
    int partitions = config.get(ServiceSettings.PARTITIONS).orElse(defaultPartitions);
    short replication = (short) replication();
    create(
        compacted.entrySet().stream()
            .filter(topic -> !existing.containsKey(topic.getKey()))
            .map(
                topic ->
                    new NewTopic(topic.getKey(), partitions, replication)
                        .configs(topic.getValue() ? COMPACTED : Map.of()))
            .toList());
    compacted.put(changelog, true);
    compacted.put(repartition, false);
    compacted.keySet().retainAll(existing.keySet());
    check(compacted);
    int owners = existing.getOrDefault(changelog, existing.getOrDefault(repartition, partitions));
    if (existing.getOrDefault(repartition, owners) != owners) {
      throw new BadInputException(
          "topics "
              + repartition
              + " and "
              + changelog
              + " must have the same number of partitions");
    }
    return owners;
  }

  private Map<String, Integer> partitionCounts(List<String> topics) {
    Map<String, Integer> counts = new HashMap<>();
    admin
        .describeTopics(topics)
        .topicNameValues()
        .forEach(
            (topic, description) -> {
              try {
                counts.put(topic, Unavailable.await(description).partitions().size());
              } catch (UnknownTopicOrPartitionException e) {
                LOG.debug("There is no topic {} yet", topic);
              }
            });
    return counts;
  }

  private void create(List<NewTopic> missing) {
    if (missing.isEmpty()) {
      return;
    }
    for (KafkaFuture<Void> creation : admin.createTopics(missing).values().values()) {
      try {
        Unavailable.await(creation);
      } catch (TopicExistsException e) {
        LOG.debug("Another instance was first: {}", e.getMessage());
      } catch (AuthorizationException e) {
        throw new BadInputException(
            "these topics are missing, and this user may not create them: "
                + missing.stream().map(NewTopic::name).toList(),
            e);
      }
    }
  }

  private void check(Map<String, Boolean> compacted) {
    List<ConfigResource> topics =
        compacted.keySet().stream()
            .map(name -> new ConfigResource(ConfigResource.Type.TOPIC, name))
            .toList();
    admin
        .describeConfigs(topics)
        .values()
        .forEach(
            (topic, found) -> {
              try {
                check(
                    topic.name(),
                    Unavailable.await(found),
                    compacted.getOrDefault(topic.name(), false));
              } catch (AuthorizationException e) {
                LOG.debug("Not allowed to check the configuration of {}", topic.name());
              }
            });
  }

  private static void check(String topic, Config found, boolean compacted) {
    String policy = found.get(TopicConfig.CLEANUP_POLICY_CONFIG).value();
    String wanted =
        compacted ? TopicConfig.CLEANUP_POLICY_COMPACT : TopicConfig.CLEANUP_POLICY_DELETE;
    if (!policy.equals(wanted)) {
      throw new BadInputException(
          "topic "
              + topic
              + " has cleanup.policy="
              + policy
              + ", which would lose records: set it to "
              + wanted);
    }
    long largest = Long.parseLong(found.get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG).value());
    if (largest < 1 << 20) {
      throw new BadInputException(
          "topic "
              + topic
              + " has max.message.bytes="
              + largest
              + ": it needs at least Kafka's default of 1048588");
    }
  }
}
