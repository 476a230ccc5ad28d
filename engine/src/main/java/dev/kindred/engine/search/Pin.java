package dev.kindred.engine.search;

import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.proto.internal.RankedDocument;
import dev.kindred.proto.internal.ShardPlan;
import org.jspecify.annotations.Nullable;

/**
 * A searcher that is held open between calls. {@link Pins} decides when it closes. Any thread may use its scroll
 * position.
 */
final class Pin {
    /** What a pin is for. */
    public enum Kind {
        /** Until the fetch of one search. */
        SEARCH,
        SCROLL,
        POINT_IN_TIME
    }

    private final Kind kind;
    private final SearchView searchView;
    private final @Nullable ShardPlan scrollPlan;
    private final SearchAccount memory;
    private volatile @Nullable RankedDocument lastScrolled;

    long keepAliveNanos;
    long expiresAtNanos;
    int users;

    Pin(Kind kind, SearchView searchView, @Nullable ShardPlan scrollPlan, SearchAccount memory) {
        this.kind = kind;
        this.searchView = searchView;
        this.scrollPlan = scrollPlan;
        this.memory = memory;
    }

    Kind kind() {
        return kind;
    }

    SearchView searchView() {
        return searchView;
    }

    /** What the pages of a scroll after the first are searched with. */
    @Nullable
    ShardPlan scrollPlan() {
        return scrollPlan;
    }

    /** The last document that the scroll has returned from this shard. */
    @Nullable
    RankedDocument lastScrolled() {
        return lastScrolled;
    }

    void scrolledTo(RankedDocument last) {
        lastScrolled = last;
    }

    void close() {
        memory.close();
        searchView.close();
    }
}
