package dev.kindred.engine.search;

import dev.kindred.engine.fetch.HitOrigin;
import dev.kindred.engine.shard.ShardSearcher;
import dev.kindred.proto.internal.ShardView;

/**
 * One shard as a search sees it: a searcher, and the filters of the aliases that led to it. Closing it releases the
 * searcher.
 */
public record SearchView(ShardSearcher searcher, ShardView view, String nodeId) implements AutoCloseable {
    /** Another reference, to be closed by itself. */
    SearchView retain() {
        return new SearchView(searcher.retain(), view, nodeId);
    }

    HitOrigin origin() {
        return new HitOrigin(searcher.metadata(), view.getShard().getShard(), nodeId);
    }

    @Override
    public void close() {
        searcher.close();
    }
}
