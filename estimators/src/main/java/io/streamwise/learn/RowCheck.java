package io.streamwise.learn;

import io.streamwise.data.Batch;
import io.streamwise.data.Names;
import io.streamwise.data.SparseRows;
import org.jspecify.annotations.Nullable;

/** Decides which rows a method can learn from. */
public interface RowCheck {
  RowCheck ANY_OUTCOME =
      (batch, row) ->
          batch.isChoice(row) || batch.hasTargets(row)
              ? null
              : "the row has neither 'offered' items nor 'targets'";

  RowCheck CHOICES =
      (batch, row) ->
          batch.isChoice(row)
              ? null
              : "this model learns choices, and the row has no 'offered' items";

  RowCheck NUMERIC_TARGETS =
      (batch, row) -> {
        SparseRows targets = batch.targets();
        if (!batch.hasTargets(row)) {
          return "this model learns targets, and the row has no 'targets'";
        }
        for (int k = targets.start(row); k < targets.end(row); k++) {
          if (targets.isClass(k)) {
            return "target " + Names.quote(Names.field(targets.name(k))) + " is not a number";
          }
        }
        return null;
      };

  /** Why the row cannot be learned, or null if it can. */
  @Nullable String refusal(Batch batch, int row);
}
