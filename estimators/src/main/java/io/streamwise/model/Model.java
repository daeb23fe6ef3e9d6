package io.streamwise.model;

import java.util.Map;

/**
 * One published version of a model: an estimate, and where it came from.
 *
 * @param version only ever rises, through resets, rollbacks and deletions
 * @param observations the exact number of rows learned
 * @param time when it was published, in epoch milliseconds; 0 for a fit on a file
 * @param settings those given; all others had their defaults
 * @param position the last offset learned from each input, keyed {@code topic/partition}
 */
public record Model(
    String id,
    long version,
    String method,
    long observations,
    long time,
    Map<String, String> settings,
    Map<String, Long> position,
    Estimate estimate) {

  public Model publishedAs(long newVersion, long newTime) {
    return new Model(id, newVersion, method, observations, newTime, settings, position, estimate);
  }
}
