package io.streamwise.benchmarks.harness;

import io.streamwise.benchmarks.Parts;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** Does a step again and again on its own thread, until it is closed. */
public final class Repeating implements AutoCloseable {
  private final AtomicBoolean going = new AtomicBoolean(true);
  private final CompletableFuture<Long> steps = new CompletableFuture<>();

  public Repeating(long pauseMillis, Parts.Part step) {
    Thread thread =
        new Thread(
            () -> {
              try {
                long count = 0;
                for (; going.get(); count++) {
                  step.run();
                  Thread.sleep(pauseMillis);
                }
                steps.complete(count);
              } catch (Exception e) {
                steps.completeExceptionally(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits for the last step, throws if any failed, and returns how many there were. */
  public long finish() {
    close();
    return steps.join();
  }

  @Override
  public void close() {
    going.set(false);
  }
}
