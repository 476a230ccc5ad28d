package dev.kindred.engine.joins;

/** Which side a join that has candidates runs from. The answer is the same, which tests prove by forcing each. */
enum JoinStrategy {
    CHEAPER,
    SCAN,
    PROBE
}
