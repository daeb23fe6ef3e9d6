package io.streamwise.benchmarks.serving;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamwise.benchmarks.Table;
import io.streamwise.benchmarks.harness.Audit;
import io.streamwise.benchmarks.harness.Instance;
import io.streamwise.benchmarks.harness.Lab;
import io.streamwise.benchmarks.harness.Repeating;
import io.streamwise.codec.Json;
import io.streamwise.config.ServiceConfig;
import io.streamwise.service.Gateway;
import io.streamwise.simulation.Shop;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Assortments over HTTP at a fixed rate. Each is timed from when it was due, not when it was sent.
 */
final class Latency {
  private static final int RATE = 1_000;
  private static final int CONNECTIONS = 8;

  private Latency() {}

  static void run() throws Exception {
    try (Lab lab = new Lab()) {
      ServiceConfig config = lab.broker();
      Instance service =
          new Instance(lab, "service", config, Instance.AS_LAUNCHED, "topic.partitions=2");
      service.awaitReady();
      Gateway gateway = lab.gateway(config);
      Shop shop = Shop.paper(20, 1_000, 3, 1);
      gateway.confirm(gateway.sendRows("shop", null, shop.visits(60_000)));
      lab.keep(new Audit(config)).expect(Map.of("shop", 60_000L));
      String customer = Json.text(Map.of("features", shop.customers(1).features().asMap(0)));
      lab.keep(
          new Repeating(
              100, () -> gateway.confirm(gateway.sendRows("shop", null, shop.visits(100)))));
      String assortment =
          "POST /v1/models/shop/assortments HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
              + customer.length()
              + "\r\n\r\n"
              + customer;
      int port = URI.create(service.url()).getPort();
      measure(port, assortment, 45);
      double[] full = measure(port, assortment, 20);
      double[] empty = measure(port, "GET /health/serving HTTP/1.1\r\nHost: localhost\r\n\r\n", 20);
      Table table = new Table("Quantile", "Assortment, ms", "Empty route, ms", "Ratio");
      for (int percent : new int[] {50, 90, 99}) {
        int at = full.length * percent / 100;
        table.row(
            "p" + percent,
            Table.fixed(full[at], 2),
            Table.fixed(empty[at], 2),
            Table.fixed(full[at] / empty[at], 1));
      }
      table.publish(Study.PAGE, "http");
    }
  }

  private static double[] measure(int port, String request, int seconds)
      throws InterruptedException, ExecutionException {
    double[] millis = new double[RATE * seconds];
    AtomicInteger next = new AtomicInteger();
    long start = System.nanoTime();
    Callable<Boolean> client =
        () -> {
          try (java.net.Socket socket =
              new java.net.Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.setTcpNoDelay(true);
            BufferedReader in =
                new BufferedReader(
                    new InputStreamReader(socket.getInputStream(), StandardCharsets.ISO_8859_1));
            for (int k = next.getAndIncrement(); k < millis.length; k = next.getAndIncrement()) {
              long due = start + k * (1_000_000_000L / RATE);
              while (System.nanoTime() < due) {
                LockSupport.parkNanos(due - System.nanoTime());
              }
              socket.getOutputStream().write(request.getBytes(UTF_8));
              readAnswer(in);
              millis[k] = (System.nanoTime() - due) / 1e6;
            }
          }
          return true;
        };
    ExecutorService clients = Executors.newFixedThreadPool(CONNECTIONS);
    try {
      for (Future<Boolean> each : clients.invokeAll(Collections.nCopies(CONNECTIONS, client))) {
        each.get();
      }
    } finally {
      clients.shutdown();
    }
    Arrays.sort(millis);
    return millis;
  }

  private static void readAnswer(BufferedReader in) throws IOException {
    String status = in.readLine();
    Lab.check(status.contains(" 200 "), status);
    long length = 0;
    for (String header = in.readLine(); !header.isEmpty(); header = in.readLine()) {
      length =
          header.startsWith("Content-Length: ") ? Long.parseLong(header.substring(16)) : length;
    }
    Lab.check(length > 0 && in.skip(length) == length, "an answer was cut short");
  }
}
