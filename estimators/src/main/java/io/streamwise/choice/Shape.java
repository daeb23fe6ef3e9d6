package io.streamwise.choice;

/**
 * Where each coefficient lies in one flat array: a row of U for each feature, one number for each
 * attribute, and for each item its intercept followed by its row of V.
 */
record Shape(int features, int attributes, int items, int rank) {
  /** The number of coefficients that an item has. */
  int width() {
    return rank + 1;
  }

  int feature(int i) {
    return i * rank;
  }

  int attribute(int a) {
    return features * rank + a;
  }

  int item(int j) {
    return features * rank + attributes + j * (rank + 1);
  }

  int size() {
    return item(items);
  }
}
