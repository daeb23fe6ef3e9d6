package io.streamwise.moments;

import io.streamwise.data.Names;
import io.streamwise.state.StateReader;
import io.streamwise.state.StateWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The features, or the targets, in the order of their first appearance. */
final class Columns {
  private final List<Column> columns = new ArrayList<>();
  private final Map<String, Column> byName = new HashMap<>();
  private final Map<String, List<Column>> byField = new HashMap<>();

  Column add(String name, int index) {
    return add(new Column(name, index, columns.size()));
  }

  private Column add(Column column) {
    columns.add(column);
    byName.put(column.name, column);
    if (column.level) {
      byField.computeIfAbsent(Names.field(column.name), field -> new ArrayList<>()).add(column);
    }
    return column;
  }

  @Nullable Column find(String name) {
    return byName.get(name);
  }

  List<Column> all() {
    return columns;
  }

  List<Column> levelsOf(String field) {
    return byField.getOrDefault(field, List.of());
  }

  int size() {
    return columns.size();
  }

  void write(StateWriter out) {
    out.putInt(columns.size());
    columns.forEach(column -> column.write(out));
  }

  void read(StateReader in) {
    for (int left = in.getInt(); left > 0; left--) {
      add(Column.read(in, columns.size()));
    }
  }
}
