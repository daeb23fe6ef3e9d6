package io.streamwise.topology;

import static java.util.Objects.requireNonNull;

import io.streamwise.config.ServiceSettings;
import io.streamwise.store.ModelStore;
import io.streamwise.store.Space;
import io.streamwise.training.Envelope;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Owns the models of one partition. All that it holds on the heap is rebuilt from the store in
 * {@link #init} and dropped in {@link #close}, which Kafka Streams calls around every migration and
 * aborted transaction.
 */
final class Owner implements Processor<String, byte[], String, Outbox.Routed> {
  private static final Duration BUSY_TICK = Duration.ofMillis(10);
  private static final Duration IDLE_TICK = Duration.ofMillis(250);
  private static final Duration TICK_BUDGET = Duration.ofMillis(200);

  private final Wiring wiring;
  private @Nullable Partition partition;

  Owner(Wiring wiring) {
    this.wiring = wiring;
  }

  @Override
  public void init(ProcessorContext<String, Outbox.Routed> context) {
    close();
    partition = new Partition(context);
  }

  @Override
  public void process(org.apache.kafka.streams.processor.api.Record<String, byte[]> record) {
    requireNonNull(partition).accept(record.key(), Envelope.read(record.value(), 0));
  }

  @Override
  public void close() {
    if (partition != null) {
      // A revived task keeps its schedules, which would go on ticking the old state.
      partition.tickEvery(null);
      partition.hosts.values().forEach(ModelHost::close);
      partition = null;
    }
  }

  private final class Partition {
    final Map<String, ModelHost> hosts = new HashMap<>();
    private final Set<ModelHost> awake = new LinkedHashSet<>();
    private final ProcessorContext<String, Outbox.Routed> context;
    private final KeyValueStore<Bytes, byte[]> store;
    private final Outbox outbox;
    private @Nullable Cancellable ticks;
    private @Nullable Duration pace;
    private boolean mayThrottle;

    Partition(ProcessorContext<String, Outbox.Routed> context) {
      this.context = context;
      store = context.getStateStore(Topologies.STORE);
      outbox = new Outbox(wiring, context);
      Space.models(store).forEach(id -> awake.add(host(id)));
      tickEvery(awake.isEmpty() ? null : BUSY_TICK);
    }

    private ModelHost host(String id) {
      int number = context.taskId().partition();
      return hosts.computeIfAbsent(
          id,
          unused ->
              new ModelHost(
                  new ModelStore(store, id), wiring, outbox, () -> wiring.watermarks().of(number)));
    }

    void accept(String id, Envelope envelope) {
      ModelHost known = hosts.get(id);
      int limit = wiring.config().get(ServiceSettings.MODEL_LIMIT);
      if ((known == null || !known.exists())
          && hosts.size() >= limit
          && hosts.values().stream().filter(ModelHost::exists).count() >= limit) {
        ModelHost.refuse(
            outbox,
            id,
            envelope,
            "more models in a partition than the limit of " + limit + " (models.per-partition)");
        return;
      }
      ModelHost host = host(id);
      host.accept(envelope);
      awake.add(host);
      tickEvery(BUSY_TICK);
      if (mayThrottle && host.throttle()) {
        mayThrottle = false;
      }
    }

    private void tick() {
      long deadline = System.nanoTime() + TICK_BUDGET.toNanos();
      boolean busy = false;
      mayThrottle = true;
      if (wiring.workers().isCrowded()) {
        hosts.values().forEach(ModelHost::shed);
      }
      for (ModelHost host : List.copyOf(awake)) {
        if (System.nanoTime() > deadline) {
          busy = true;
          break;
        }
        Urgency urgency = host.tick();
        busy |= urgency == Urgency.BUSY;
        // Going to the back of the line gives every model its turn when the budget runs out.
        awake.remove(host);
        if (urgency != Urgency.ASLEEP) {
          awake.add(host);
        }
      }
      tickEvery(busy ? BUSY_TICK : awake.isEmpty() ? null : IDLE_TICK);
    }

    /** Every punctuation costs a commit, so an idle partition has none. */
    private void tickEvery(@Nullable Duration interval) {
      if (!Objects.equals(interval, pace)) {
        if (ticks != null) {
          ticks.cancel();
        }
        ticks =
            interval == null
                ? null
                : context.schedule(interval, PunctuationType.WALL_CLOCK_TIME, now -> tick());
        pace = interval;
      }
    }
  }
}
