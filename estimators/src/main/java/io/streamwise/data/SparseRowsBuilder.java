package io.streamwise.data;

import java.util.Arrays;
import java.util.BitSet;

/** Grows {@link SparseRows} entry by entry, and can take back whatever followed a mark. */
final class SparseRowsBuilder {
  private final String role;
  private final NameIndex names = new NameIndex();
  private final BitSet flags = new BitSet();
  private int[] starts = new int[8];
  private int[] columns = new int[16];
  private double[] values = new double[16];
  private int[] lastEntry = new int[16];
  private int rows;
  private int entries;
  private int markedRows;
  private int markedNames;

  SparseRowsBuilder(String role) {
    this.role = role;
  }

  void add(String name, double value, boolean flag) {
    if (Double.isInfinite(value)) {
      throw new BadInputException(role + " " + Names.quote(name) + " is infinite");
    }
    if (entries - starts[rows] == Limits.VALUES_PER_ROW) {
      throw new BadInputException(
          "more " + role + "s in a row than the limit of " + Limits.VALUES_PER_ROW);
    }
    int column = column(name);
    int last = lastEntry[column];
    if (last >= starts[rows] && last < entries && columns[last] == column) {
      if (Double.compare(values[last], value) == 0) {
        return;
      }
      throw new BadInputException(role + " " + Names.quote(name) + " is given twice");
    }
    if (entries == columns.length) {
      columns = Arrays.copyOf(columns, 2 * entries);
      values = Arrays.copyOf(values, 2 * entries);
    }
    if (flag) {
      flags.set(column);
    }
    lastEntry[column] = entries;
    columns[entries] = column;
    values[entries++] = value;
  }

  private int column(String name) {
    // Rows tend to list the same names in the same order, which spares the hash lookup.
    int expected = entries > starts[rows] ? columns[entries - 1] + 1 : 0;
    if (expected < names.size() && names.name(expected).equals(name)) {
      return expected;
    }
    BatchBuilder.checkName(role, name);
    int column = names.add(name);
    if (column == lastEntry.length) {
      lastEntry = Arrays.copyOf(lastEntry, 2 * column);
    }
    return column;
  }

  void copy(SparseRows source, int row) {
    for (int k = source.start(row); k < source.end(row); k++) {
      add(source.name(k), source.values()[k], source.isFlag(k));
    }
  }

  void endRow() {
    if (++rows == starts.length) {
      starts = Arrays.copyOf(starts, 2 * rows);
    }
    starts[rows] = entries;
  }

  int rows() {
    return rows;
  }

  int entries() {
    return entries;
  }

  void mark() {
    markedRows = rows;
    markedNames = names.size();
  }

  void backToMark() {
    rows = markedRows;
    entries = starts[rows];
    flags.clear(markedNames, names.size());
    names.truncate(markedNames);
  }

  SparseRows build() {
    return new SparseRows(
        names.names(),
        (BitSet) flags.clone(),
        Arrays.copyOf(starts, rows + 1),
        Arrays.copyOf(columns, entries),
        Arrays.copyOf(values, entries));
  }
}
