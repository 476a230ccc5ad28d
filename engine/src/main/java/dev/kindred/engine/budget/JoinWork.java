package dev.kindred.engine.budget;

/**
 * What one run of a join did, for profiles and metrics.
 *
 * @param join the name of the query, such as {@code has_child}
 * @param relation the relation that the query names
 * @param documents how many documents of the inner query's relation were read
 * @param nanos the time taken, including that of the inner query
 */
public record JoinWork(String join, String relation, Side side, long documents, long nanos) {
    /** The side whose matches were listed; the other side was reached through links. */
    public enum Side {
        CHILDREN,
        PARENTS;

        public Side opposite() {
            return this == CHILDREN ? PARENTS : CHILDREN;
        }
    }
}
