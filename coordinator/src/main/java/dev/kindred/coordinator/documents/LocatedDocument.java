package dev.kindred.coordinator.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A document as it was found on one shard. An id has several only by explicit routing, or in the middle of a move. */
record LocatedDocument(Key key, int shard, FoundDocument found) {

    /** The routing that leads to it, and so the one that its children take. */
    String routing() {
        return found.getRouting().isEmpty() ? key.id() : found.getRouting();
    }

    WriteStamp stamp() {
        return WriteStamp.newBuilder()
                .setSeqNo(found.getSeqNo())
                .setPrimaryTerm(found.getPrimaryTerm())
                .build();
    }

    /**
     * The one copy that an id alone names, or null if there is none.
     *
     * @param parentId the parent that the request names, if any, whose shard settles a choice
     */
    static @Nullable LocatedDocument only(List<LocatedDocument> copies, String parentId, IndexMetadata index) {
        if (copies.size() <= 1) {
            return copies.isEmpty() ? null : copies.getFirst();
        }
        return copies.stream()
                .filter(copy -> !parentId.isEmpty() && copy.shard == index.shardOf(parentId))
                .findFirst()
                .orElseThrow(() -> ambiguous(copies));
    }

    static KindredException ambiguous(List<LocatedDocument> copies) {
        return new KindredException(
                ErrorCode.MISROUTED,
                "the id [" + copies.getFirst().key.id() + "] is held under several routings, "
                        + copies.stream().map(LocatedDocument::routing).sorted().toList() + "; give one as [routing]");
    }
}
