package io.streamwise.training;

import io.streamwise.data.Names;
import io.streamwise.model.Estimate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** An event before it has been given its model, time and version. */
public record Notice(String type, String message, List<String> features) {
  private static final int LISTED = 100;
  private static final int NAMED = 8;

  public Notice(String type, String message) {
    this(type, message, List.of());
  }

  /** How one version's rank and features differ from the last one's. */
  public static List<Notice> changes(Estimate before, Estimate after) {
    List<Notice> changes = new ArrayList<>();
    if (before.rank() != after.rank()) {
      changes.add(new Notice("rank-changed", "rank " + before.rank() + " became " + after.rank()));
    }
    onlyIn(after, before, "entered").ifPresent(changes::add);
    onlyIn(before, after, "left").ifPresent(changes::add);
    return changes;
  }

  private static Optional<Notice> onlyIn(Estimate one, Estimate other, String verb) {
    Set<String> shared = new HashSet<>(other.features());
    List<String> names = one.features().stream().filter(name -> !shared.contains(name)).toList();
    String named = names.stream().limit(NAMED).map(Names::quote).collect(Collectors.joining(", "));
    String message =
        named + (names.size() > NAMED ? " and " + (names.size() - NAMED) + " more " : " ") + verb;
    return names.isEmpty()
        ? Optional.empty()
        : Optional.of(
            new Notice("features-" + verb, message, names.stream().limit(LISTED).toList()));
  }
}
