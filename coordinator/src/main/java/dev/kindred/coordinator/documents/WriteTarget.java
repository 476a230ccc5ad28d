package dev.kindred.coordinator.documents;

import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.internal.MovedDocument;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a write goes.
 *
 * @param routing the routing to store; empty for a document routed by its id
 * @param requireParent whether the shard must find the parent still there
 * @param move set if the document lives on other shards now
 */
record WriteTarget(
        PendingWrite write,
        int shard,
        String routing,
        boolean requireParent,
        @Nullable Move move) implements WavePlanner.Step {

    /**
     * @param stale the document on its old shards, to be removed once the write has succeeded
     * @param fresh whether the new shard did not hold the document, so that the write can be undone by a delete
     */
    record Move(List<LocatedDocument> stale, boolean fresh) {}

    /** By the routing given, or else by the id. */
    static WriteTarget direct(PendingWrite write, IndexMetadata index) {
        String routing = write.address().getRouting();
        return new WriteTarget(
                write, index.shardOf(routing.isEmpty() ? write.key().id() : routing), routing, false, null);
    }

    ShardWrite toShardWrite() {
        DocumentWrite request = write.request();
        ShardWrite.Builder message = ShardWrite.newBuilder()
                .setType(write.key().type())
                .setId(write.key().id())
                .setRouting(routing)
                .setParent(write.address().getParent())
                .setRequireParent(requireParent);
        switch (request.getActionCase()) {
            case INDEX -> message.setIndex(request.getIndex());
            case UPDATE -> message.setUpdate(request.getUpdate());
            case DELETE -> message.setDelete(request.getDelete());
            case ACTION_NOT_SET -> throw new IllegalStateException("a write with no action was not refused");
        }
        // The stamp of a move belongs to another shard, and was checked there.
        if (request.hasCondition() && (move == null || !request.getCondition().hasLastWrite())) {
            message.setCondition(request.getCondition());
        }
        if (move != null) {
            FoundDocument newest = move.stale.stream()
                    .map(LocatedDocument::found)
                    .max(Comparator.comparingLong(FoundDocument::getVersion))
                    .orElseThrow();
            message.setMoved(
                    MovedDocument.newBuilder().setVersion(newest.getVersion()).setSource(newest.getSource()));
        }
        return message.build();
    }
}
