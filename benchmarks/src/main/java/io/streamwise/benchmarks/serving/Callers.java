package io.streamwise.benchmarks.serving;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamwise.benchmarks.Table;
import io.streamwise.benchmarks.harness.Lab;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * Requests at a fixed rate, each timed from when it was due and not when it was sent. They come
 * from a process of their own, so that the broker's garbage collections do not count as latency.
 */
public final class Callers {
  private static final int RATE = 1_000;
  private static final int CONNECTIONS = 8;
  private static final int WARM_UP_SECONDS = 120;

  private Callers() {}

  /** Takes the service's URL and a request's body. */
  public static void main(String[] arguments) throws Exception {
    String customer = arguments[1];
    String assortment =
        "POST /v1/models/shop/assortments HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
            + customer.length()
            + "\r\n\r\n"
            + customer;
    int port = URI.create(arguments[0]).getPort();
    double[] cold = measure(port, assortment, WARM_UP_SECONDS);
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
    table.row("p99 while warming up", Table.fixed(cold[cold.length * 99 / 100], 2), "", "");
    table.publish(Study.PAGE, "http");
  }

  private static double[] measure(int port, String request, int seconds)
      throws InterruptedException, ExecutionException {
    double[] millis = new double[RATE * seconds];
    AtomicInteger next = new AtomicInteger();
    long start = System.nanoTime();
    Callable<Boolean> client =
        () -> {
          try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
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
