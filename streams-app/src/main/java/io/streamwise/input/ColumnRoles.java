package io.streamwise.input;

import java.util.BitSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Hands out a table's columns to their roles. Whatever is left at the end is a feature. */
final class ColumnRoles {
  final Table table;
  final ColumnTyper typer;
  private final BitSet taken = new BitSet();

  ColumnRoles(Table table, InputOptions options, Consumer<String> remarks) {
    this.table = table;
    typer = new ColumnTyper(table, options, remarks);
    options.ignored.forEach(name -> taken.set(table.require(name)));
  }

  Column labels(String name) {
    return typer.labels(take(table.require(name)));
  }

  Column typed(String name) {
    return typer.typed(take(table.require(name)));
  }

  @Nullable Column optional(@Nullable String name) {
    return name == null ? null : typed(name);
  }

  int take(int column) {
    taken.set(column);
    return column;
  }

  /** The named columns that have no role yet. */
  int[] free() {
    return IntStream.range(0, table.names.size())
        .filter(column -> !taken.get(column) && !table.names.get(column).isEmpty())
        .toArray();
  }
}
