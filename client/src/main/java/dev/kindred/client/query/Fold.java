package dev.kindred.client.query;

import dev.kindred.proto.v1.JoinScoreMode;
import dev.kindred.proto.v1.SortMode;

/** How the scores or the values of several children become their parent's one. */
public enum Fold {
    /** The least. */
    MIN,
    /** The greatest. */
    MAX,
    /** Their sum. */
    SUM,
    /** Their mean. */
    AVG;

    JoinScoreMode scoreMode() {
        return JoinScoreMode.valueOf("JOIN_SCORE_MODE_" + name());
    }

    SortMode sortMode() {
        return SortMode.valueOf("SORT_MODE_" + name());
    }
}
