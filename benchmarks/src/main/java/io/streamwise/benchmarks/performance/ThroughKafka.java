package io.streamwise.benchmarks.performance;

import io.streamwise.benchmarks.Parts;
import io.streamwise.benchmarks.Table;
import io.streamwise.benchmarks.harness.Instance;
import io.streamwise.benchmarks.harness.Lab;
import io.streamwise.client.SnapshotTable;
import io.streamwise.client.Topic;
import io.streamwise.client.TopicFollower;
import io.streamwise.codec.CompactWriter;
import io.streamwise.codec.ObservationWriter;
import io.streamwise.config.ServiceConfig;
import io.streamwise.config.ServiceSettings;
import io.streamwise.model.Model;
import io.streamwise.service.Gateway;
import io.streamwise.simulation.Shop;
import io.streamwise.topology.Topologies;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Throughput from a backlog, and freshness at half of it, through a real broker. */
final class ThroughKafka {
  private static final int BATCH = 500;
  private static final int SINGLE_ROWS = 200_000;

  private final Lab lab;
  private final ServiceConfig config;
  private final Gateway gateway;
  private final AtomicLong sent = new AtomicLong();

  /** The records that committed output accounts for. */
  private final Callable<Long> done;

  private final AutoCloseable stop;
  private final Instance service;

  /** Topics of their own, and a service that has made them and is then stopped. */
  private ThroughKafka(Lab lab, ServiceConfig broker, String name, String... settings)
      throws Exception {
    this.lab = lab;
    config = broker.with(ServiceSettings.TOPIC_PREFIX, name + ".");
    service =
        new Instance(
            lab,
            name,
            config,
            Instance.AS_LAUNCHED,
            Stream.concat(Stream.of("topic.partitions=2"), Stream.of(settings))
                .toArray(String[]::new));
    service.awaitReady();
    service.stop();
    gateway = lab.gateway(config);
    AtomicLong counted = new AtomicLong();
    SnapshotTable models = new SnapshotTable(config.prefix(), config.newWire(), model -> {});
    boolean limit = name.startsWith("limit");
    stop =
        lab.keep(
            new TopicFollower(
                config.consumer(),
                List.of(config.topic(Topic.MODELS)),
                Long.MAX_VALUE,
                records -> {
                  if (!limit) {
                    models.apply(records);
                  }
                  counted.set(
                      limit
                          ? ByteBuffer.wrap(records.get(records.size() - 1).value()).getLong()
                          : models.all().stream()
                              .flatMap(model -> model.model().stream())
                              .mapToLong(Model::observations)
                              .sum());
                }));
    done = counted::get;
  }

  static void run(double peer) throws Exception {
    Shop shop = Shop.standard(1);
    List<byte[]> compact =
        Stream.generate(() -> CompactWriter.record("m", null, shop.visits(BATCH)))
            .limit(2L * Study.ROWS / BATCH)
            .toList();
    List<byte[]> backlog = compact.subList(0, compact.size() / 2);
    List<byte[]> live = compact.subList(compact.size() / 2, compact.size());
    Table table =
        new Table(
            "Records",
            "Streamwise, rows/s",
            "The limit, rows/s",
            "Share of the limit",
            "Over Vowpal Wabbit from text");
    Table fresh = new Table("At half of Streamwise's peak", "p50, ms", "p99, ms");
    try (Lab lab = new Lab()) {
      ServiceConfig broker = lab.broker();
      ThroughKafka ours = new ThroughKafka(lab, broker, "compact");
      double rate = ours.drain(backlog, BATCH, ours.service::restart);
      ours.freshness("Streamwise", live, BATCH, rate / BATCH / 2, fresh);
      ours.service.stop();
      double changelog =
          (double) Lab.bytesIn(Topologies.changelogTopic(ours.config))
              / Lab.bytesIn(ours.config.topic(Topic.OBSERVATIONS));
      System.out.println("changelog over input: " + changelog);
      ThroughKafka limit = new ThroughKafka(lab, broker, "limit");
      double most = BATCH * limit.drain(backlog, 1, limit::startLimit);
      limit.freshness("The limit", live, 1, rate / BATCH / 2, fresh);
      row(table, "Compact Avro, 500 rows each", rate, most, peer);
    }
    table.publish(Study.PAGE, "kafka");
    fresh.publish(Study.PAGE, "freshness");
  }

  static void singleRows() throws Exception {
    Shop shop = Shop.standard(1);
    try (Lab lab = new Lab()) {
      ServiceConfig broker = lab.broker();
      List<byte[]> single =
          Stream.generate(() -> ObservationWriter.json("m", shop.visits(1), 0))
              .limit(SINGLE_ROWS)
              .toList();
      ThroughKafka ours = new ThroughKafka(lab, broker, "json");
      double rate = ours.drain(single, 1, ours.service::restart);
      ours.service.stop();
      ThroughKafka limit = new ThroughKafka(lab, broker, "limit");
      double most = limit.drain(single, 1, limit::startLimit);
      new Table("Streamwise, rows/s", "The limit, rows/s", "Share of the limit")
          .row(Table.count(rate), Table.count(most), Table.fixed(rate / most, 2))
          .publish(Study.PAGE, "single");
    }
  }

  static void threads() throws Exception {
    Shop shop = Shop.standard(1);
    List<byte[]> backlog =
        IntStream.range(0, Study.ROWS / BATCH)
            .mapToObj(k -> CompactWriter.record("m" + k % 8, null, shop.visits(BATCH)))
            .toList();
    double[] rates = new double[2];
    for (int threads = 1; threads <= 2; threads++) {
      try (Lab lab = new Lab()) {
        ThroughKafka ours =
            new ThroughKafka(
                lab,
                lab.broker(),
                "threads",
                "num.stream.threads=" + threads,
                "workers=" + threads);
        rates[threads - 1] = ours.drain(backlog, BATCH, ours.service::restart);
      }
    }
    new Table("One thread and worker, rows/s", "Two of each, rows/s", "Ratio")
        .row(Table.count(rates[0]), Table.count(rates[1]), Table.fixed(rates[1] / rates[0], 2))
        .publish(Study.PAGE, "threads");
  }

  private static void row(Table table, String records, double ours, double most, double peer) {
    table.row(
        records,
        Table.count(ours),
        Table.count(most),
        Table.fixed(ours / most, 2),
        OnFiles.ratio(ours, peer));
  }

  private void startLimit() throws IOException {
    lab.java(
        "limit",
        Instance.AS_LAUNCHED,
        Limit.class,
        List.of(
            config.bootstrapServers(),
            config.prefix(),
            lab.directory.resolve("limit-state").toString()));
  }

  /** Units a second, from the first committed output to the one that covers the whole backlog. */
  private double drain(List<byte[]> records, int units, Parts.Part start) throws Exception {
    gateway.confirm(records.stream().map(record -> send(record, units)).toList());
    start.run();
    Lab.until("the first output", () -> done.call() > 0);
    long first = done.call();
    return (sent.get() - first) / Lab.until("the backlog", () -> done.call() == sent.get());
  }

  private Future<RecordMetadata> send(byte[] record, int units) {
    sent.addAndGet(units);
    return gateway.send(Topic.OBSERVATIONS, "m", record);
  }

  private void freshness(
      String name, List<byte[]> records, int units, double recordsASecond, Table table)
      throws Exception {
    long base = sent.get();
    double[] millis = new double[records.size()];
    Thread.sleep(3_000);
    long start = System.nanoTime();
    IntToDoubleFunction since =
        record -> (System.nanoTime() - start) / 1e6 - 1e3 * record / recordsASecond;
    for (int next = 0, seen = 0; seen < records.size(); ) {
      while (next < records.size() && since.applyAsDouble(next) >= 0) {
        Future<RecordMetadata> unused = send(records.get(next++), units);
      }
      for (; seen < next && done.call() >= base + (seen + 1L) * units; seen++) {
        millis[seen] = since.applyAsDouble(seen);
      }
      Thread.sleep(1);
    }
    stop.close();
    Arrays.sort(millis);
    table.row(
        name,
        Table.count(millis[millis.length / 2]),
        Table.count(millis[millis.length * 99 / 100]));
  }
}
