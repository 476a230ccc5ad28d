package dev.kindred.coordinator.search;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardView;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.ShardId;
import org.jspecify.annotations.Nullable;

/** The state of one shard during one request. One thread at a time uses it. */
final class SearchedShard {
    private final IndexMetadata index;
    private final ShardId id;
    private final int position;
    private ShardView view;
    private String nodeId;
    private @Nullable KindredException failure;

    private SearchedShard(IndexMetadata index, int position, ShardView view, String nodeId) {
        this.index = index;
        this.id = ShardId.of(view.getShard());
        this.position = position;
        this.view = view;
        this.nodeId = nodeId;
    }

    /** A shard that any copy may serve. */
    static SearchedShard fresh(IndexMetadata index, int position, ShardView view) {
        return new SearchedShard(index, position, view, "");
    }

    static SearchedShard pinnedOn(String nodeId, IndexMetadata index, int position, ShardView view) {
        return new SearchedShard(
                index, position, view.toBuilder().setPinned(true).build(), nodeId);
    }

    IndexMetadata index() {
        return index;
    }

    ShardId id() {
        return id;
    }

    /** The shard's position among those of the request, or of its point in time. */
    int position() {
        return position;
    }

    ShardView view() {
        return view;
    }

    /** The node that last answered. */
    String nodeId() {
        return nodeId;
    }

    void servedBy(String node) {
        nodeId = node;
    }

    boolean isPinned() {
        return view.getPinned();
    }

    /** Records whether the node holds a pin. A pin has the filters, so later calls need not carry them. */
    void setPinned(boolean pinned) {
        if (pinned != isPinned()) {
            view = view.toBuilder()
                    .setPinned(pinned)
                    .clearFilter()
                    .clearJoinFilter()
                    .build();
        }
    }

    @Nullable
    KindredException failure() {
        return failure;
    }

    void fail(KindredException cause) {
        failure = cause.failure().getIndex().isEmpty() ? cause.inIndex(index.name()) : cause;
    }
}
