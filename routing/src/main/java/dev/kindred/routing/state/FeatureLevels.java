package dev.kindred.routing.state;

import dev.kindred.proto.errors.KindredException;

/**
 * Feature levels make a rolling upgrade safe. A binary advertises the highest level that it supports, the masters
 * raise the cluster's level once every node supports it, and new formats are written only from then on. {@link Feature} says what each level brings.
 */
public final class FeatureLevels {
    /** The first release: every stored format and log entry is at version 1. */
    public static final int INITIAL = 1;

    /** The highest level that this binary supports. */
    public static final int LATEST = 2;

    private FeatureLevels() {}

    /**
     * Refuses a request that needs a level which the cluster has not reached.
     *
     * @param subject what the request asks for, such as {@code the field type [x]}
     */
    public static void require(int level, int clusterLevel, String subject) {
        if (clusterLevel < level) {
            throw KindredException.illegalArgument(subject + " needs feature level " + level
                    + ", and the cluster runs at " + clusterLevel + ". Upgrade every node first");
        }
    }
}
