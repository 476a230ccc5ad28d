package dev.kindred.routing.catalog;

import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexStates;

/** What a request does with indices. It decides which of them a pattern matches, unless the request says. */
public enum IndexUse {
    /** Reads documents. A closed index, or one that blocks reads, is refused. */
    SEARCH,
    /** Refreshes, merges or measures shards. A closed index is refused. */
    MAINTAIN,
    /** Reads definitions. */
    DESCRIBE,
    /** Changes definitions, or deletes, closes or opens indices. */
    CHANGE,
    /** Must miss no index, as health, snapshots and checks of rights. */
    OVERSEE;

    IndexStates statesOf(IndexSelector selector) {
        return selector.hasExpand()
                ? selector.getExpand()
                : IndexStates.newBuilder()
                        .setOpen(true)
                        .setClosed(this == CHANGE || this == OVERSEE)
                        .setHidden(this == OVERSEE)
                        .build();
    }

    boolean needsOpen() {
        return this == SEARCH || this == MAINTAIN;
    }
}
