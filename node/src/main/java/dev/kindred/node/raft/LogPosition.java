package dev.kindred.node.raft;

/** An entry of a group's log. */
public record LogPosition(long term, long index) {
    /** The place before the first entry. */
    public static final LogPosition NONE = new LogPosition(0, -1);
}
