package dev.kindred.coordinator.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One write of a request, and what is learnt about it on its way. One thread at a time works on it. */
final class PendingWrite {
    private DocumentWrite request;
    private DocumentAddress address;
    private Key key;
    private DeclaredRelation whole = DeclaredRelation.NONE;
    private DeclaredRelation changed = DeclaredRelation.NONE;
    private @Nullable WriteResult result;

    PendingWrite(DocumentWrite request) {
        this.request = request;
        this.address = request.getAddress();
        this.key = new Key(address.getType(), address.getId());
    }

    DocumentWrite request() {
        return request;
    }

    /** As requested at first; once resolved, with the concrete index, the type, an id and the alias's routing. */
    DocumentAddress address() {
        return address;
    }

    void resolve(DocumentAddress resolved) {
        address = resolved;
        key = new Key(resolved.getType(), resolved.getId());
    }

    void setType(String type) {
        if (!type.equals(key.type())) {
            resolve(address.toBuilder().setType(type).build());
        }
    }

    /** Takes the same request with its sources in plain JSON. */
    void rewrite(DocumentWrite plain) {
        request = plain;
    }

    Key key() {
        return key;
    }

    boolean isRouted() {
        return !address.getRouting().isEmpty();
    }

    /** Whether its id is sought on every shard. */
    boolean isSought(IndexMetadata index) {
        return !isRouted() || index.movesOnRouting();
    }

    /** Whether the id was made here, so that no shard can have it. */
    boolean hasFreshId() {
        return request.getAddress().getId().isEmpty();
    }

    /** Whether it stores a whole document that follows no parent. */
    boolean indexesRoot() {
        return request.hasIndex() && !whole.hasParent();
    }

    boolean mayCreate() {
        return request.hasIndex()
                || request.getUpdate().getDocAsUpsert()
                || !request.getUpdate().getUpsert().isEmpty();
    }

    /** The family of the document that an index or an upsert makes. */
    DeclaredRelation whole() {
        return whole;
    }

    /** What an update changes in the family of a document that exists. */
    DeclaredRelation changed() {
        return changed;
    }

    /** The parents that the write may come to follow. */
    List<Key> parentKeys() {
        if (whole.hasParent() && changed.hasParent()) {
            return List.of(whole.parentKey(), changed.parentKey());
        }
        Key parent = whole.hasParent() ? whole.parent() : changed.parent();
        return parent == null ? List.of() : List.of(parent);
    }

    void scanned(DeclaredRelation ofWhole, DeclaredRelation ofChange) {
        whole = ofWhole;
        changed = ofChange;
    }

    boolean isDone() {
        return result != null;
    }

    WriteResult result() {
        return Objects.requireNonNull(result, "the write has no result yet");
    }

    void finish(WriteResult finished) {
        result = finished;
    }

    void fail(KindredException cause) {
        fail(cause.failure());
    }

    void fail(Failure failure) {
        result = WriteResult.newBuilder()
                .setAddress(address)
                .setFailure(failure.toBuilder().setIndex(address.getIndex()))
                .build();
    }
}
