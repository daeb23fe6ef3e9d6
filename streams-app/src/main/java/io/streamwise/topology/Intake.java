package io.streamwise.topology;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.streamwise.client.Topic;
import io.streamwise.codec.SchemaRegistry;
import io.streamwise.codec.Wire;
import io.streamwise.data.BadInputException;
import io.streamwise.data.Names;
import io.streamwise.message.Origin;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes and checks every input, answers requests, and passes the rest on to its model's owner.
 */
final class Intake implements Processor<String, byte[], String, Outbox.Routed> {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);

  private final Wiring wiring;
  private final Map<String, Topic> topics = new HashMap<>();
  private @Nullable ProcessorContext<String, Outbox.Routed> context;

  Intake(Wiring wiring) {
    this.wiring = wiring;
    Topologies.INPUTS.forEach(topic -> topics.put(wiring.config().topic(topic), topic));
  }

  @Override
  public void init(ProcessorContext<String, Outbox.Routed> given) {
    context = given;
  }

  @Override
  public void process(org.apache.kafka.streams.processor.api.Record<String, byte[]> record) {
    org.apache.kafka.streams.processor.api.RecordMetadata source =
        requireNonNull(context).recordMetadata().orElseThrow();
    Origin origin = new Origin(source.topic(), source.partition(), source.offset());
    Outbox outbox = new Outbox(wiring, context);
    Reading reading = new Reading(wiring, outbox, origin, record.timestamp(), record.key());
    String cause;
    // Nothing is forwarded until all is read, so that a record is either used or rejected.
    try {
      reading.read(
          requireNonNull(topics.get(origin.topic())),
          () -> wiring.wire().unframe(record.value(), record.headers()));
      cause = null;
    } catch (BadInputException e) {
      cause = String.valueOf(e.getMessage());
    } catch (SchemaRegistry.Unavailable e) {
      throw e;
    } catch (RuntimeException | StackOverflowError e) {
      LOG.error(
          "Could not read offset {} of {}-{}",
          origin.offset(),
          origin.topic(),
          origin.partition(),
          e);
      cause = "the record could not be read: " + Names.quote(e.toString());
    }
    if (cause == null) {
      reading.forward();
    } else {
      reading.refuse(
          cause,
          requireNonNullElse(record.value(), new byte[0]),
          Wire.header(record.headers(), Wire.ID_HEADER));
    }
  }
}
