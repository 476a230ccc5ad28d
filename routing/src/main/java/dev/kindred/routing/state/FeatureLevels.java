package dev.kindred.routing.state;

/**
 * Feature levels make a rolling upgrade safe. A binary advertises the highest level that it supports, the masters
 * raise the cluster's level once every node supports it, and new formats are written only from then on.
 */
public final class FeatureLevels {
    /** The first release: every stored format and log entry is at version 1. */
    public static final int INITIAL = 1;

    /** Copies check each other: digests of what they applied, logged decisions to skip, and reported problems. */
    public static final int CHECKED_COPIES = 2;

    /** A Raft group may carry many shards. */
    public static final int SHARED_GROUPS = 2;

    /** The highest level that this binary supports. */
    public static final int LATEST = 2;

    private FeatureLevels() {}
}
