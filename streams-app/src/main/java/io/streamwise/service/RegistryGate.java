package io.streamwise.service;

import io.streamwise.codec.SchemaRegistry;
import io.streamwise.codec.Wire;
import io.streamwise.data.BadInputException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.streams.processor.internals.DefaultKafkaClientSupplier;

/**
 * Keeps from Kafka Streams any record whose schema the registry cannot supply just now. Waiting in
 * a processor would time its transaction out, so the consumer steps back and tries again instead.
 */
final class RegistryGate extends DefaultKafkaClientSupplier {
  private static final long PAUSE_NANOS = Duration.ofMillis(100).toNanos();

  private final Wire wire;
  private final Set<String> inputs;

  RegistryGate(Wire wire, Set<String> inputs) {
    this.wire = wire;
    this.inputs = inputs;
  }

  @Override
  public KafkaConsumer<byte[], byte[]> getConsumer(Map<String, Object> properties) {
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
      @Override
      public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        ConsumerRecords<byte[], byte[]> polled = super.poll(timeout);
        Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> passed = new HashMap<>();
        Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>(polled.nextOffsets());
        for (TopicPartition partition : polled.partitions()) {
          List<ConsumerRecord<byte[], byte[]>> all = polled.records(partition);
          List<ConsumerRecord<byte[], byte[]>> readable =
              all.stream().takeWhile(RegistryGate.this::canBeJudged).toList();
          if (readable.size() < all.size()) {
            OffsetAndMetadata held = new OffsetAndMetadata(all.get(readable.size()).offset());
            seek(partition, held);
            next.put(partition, held);
          }
          if (!readable.isEmpty()) {
            passed.put(partition, readable);
          }
        }
        if (passed.isEmpty() && !polled.isEmpty()) {
          LockSupport.parkNanos(PAUSE_NANOS);
        }
        return new ConsumerRecords<>(passed, next);
      }
    };
  }

  private boolean canBeJudged(ConsumerRecord<byte[], byte[]> record) {
    try {
      if (inputs.contains(record.topic())) {
        wire.unframe(record.value(), record.headers());
      }
      return true;
    } catch (BadInputException e) {
      return true;
    } catch (SchemaRegistry.Unavailable e) {
      return false;
    }
  }
}
