package dev.kindred.engine.joins.plan;

/** Which side a join that has candidates runs from. The answer is the same, which tests prove by forcing each. */
public enum JoinStrategy {
    CHEAPER,
    SCAN,
    PROBE
}
