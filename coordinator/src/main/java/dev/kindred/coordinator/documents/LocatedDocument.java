package dev.kindred.coordinator.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A document as it was found on one shard. An id has duplicates on other shards only by explicit routing, or during a move. */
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
     * The one document that an id alone names, or null if there is none.
     *
     * @throws KindredException if there are duplicates, and {@link #pick} finds none
     */
    static @Nullable LocatedDocument only(List<LocatedDocument> stored, String parentId, IndexMetadata index) {
        LocatedDocument picked = pick(stored, parentId, index);
        if (picked == null && !stored.isEmpty()) {
            throw ambiguous(stored);
        }
        return picked;
    }

    /**
     * The only document, or among duplicates the one on its parent's shard. Null if there is no such document.
     *
     * @param parentId the parent that the request names; empty if it names none
     */
    static @Nullable LocatedDocument pick(List<LocatedDocument> stored, String parentId, IndexMetadata index) {
        if (stored.size() == 1) {
            return stored.getFirst();
        }
        return stored.stream()
                .filter(document -> !parentId.isEmpty() && document.shard == index.shardOf(parentId))
                .findFirst()
                .orElse(null);
    }

    static KindredException ambiguous(List<LocatedDocument> duplicates) {
        return new KindredException(
                ErrorCode.MISROUTED,
                "the id [" + duplicates.getFirst().key.id() + "] is held under several routings, "
                        + duplicates.stream()
                                .map(LocatedDocument::routing)
                                .sorted()
                                .toList() + "; give one as [routing]");
    }
}
