package dev.kindred.client;

import dev.kindred.client.errors.KindredClientException;
import dev.kindred.client.hits.Revision;
import dev.kindred.client.hits.Stored;
import dev.kindred.client.query.Queries;
import dev.kindred.client.query.Query;
import dev.kindred.client.schema.Changes;
import dev.kindred.client.schema.Codec;
import dev.kindred.proto.v1.CountRequest;
import dev.kindred.proto.v1.CountResponse;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.GetRequest;
import dev.kindred.proto.v1.GetResult;
import dev.kindred.proto.v1.SearchGrpc;
import dev.kindred.proto.v1.WriteCondition;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.proto.v1.WriteStamp;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The calls of a {@link Repository}, without waiting. A future fails with what the blocking call would throw, except
 * that a bad argument is thrown at once. Calls that are under way together apply in any order. Cancelling a future
 * ends a get, a count or a delete by query on the cluster too; a write may still be applied.
 *
 * @param <T> the class of the documents
 */
public final class AsyncRepository<T> {
    private static final int MAX_MODIFY_ATTEMPTS = 100;

    final IndexTarget target;
    final Class<T> type;
    final @Nullable String parentId;

    private final Codec codec;

    AsyncRepository(IndexTarget target, Class<T> type, @Nullable String parentId) {
        this.target = target;
        this.type = type;
        this.parentId = parentId;
        this.codec = target.codec();
    }

    /** As {@link Repository#save(Object)}. */
    public CompletableFuture<Written> save(T document) {
        return store(codec.writes(document, parentId, target.place()), write -> {});
    }

    /** As {@link Repository#save(Object, Revision)}. */
    public CompletableFuture<Written> save(T document, Revision expected) {
        return store(
                codec.writes(document, parentId, target.place()), write -> write.setCondition(condition(expected)));
    }

    /** As {@link Repository#create}. */
    public CompletableFuture<Written> create(T document) {
        return store(
                codec.writes(document, parentId, target.place()),
                write -> write.getIndexBuilder().setCreateOnly(true));
    }

    /** As {@link Repository#get}. */
    public CompletableFuture<Optional<T>> get(Object id) {
        return getStored(id).thenApply(found -> found.map(Stored::value));
    }

    /** As {@link Repository#getStored}. */
    public CompletableFuture<Optional<Stored<T>>> getStored(Object id) {
        return find(id).thenApply(found -> found.map(this::stored));
    }

    /** As {@link Repository#getFamily}. */
    public CompletableFuture<Optional<T>> getFamily(Object id) {
        return find(id).thenCompose(found -> found.map(top -> Families.read(target, type, top.getAddress()))
                        .orElseGet(() -> CompletableFuture.completedFuture(Optional.empty())))
                .thenApply(family -> family.map(top -> codec.read(type, top)));
    }

    /** As {@link Repository#update(Object, Changes)}. */
    public CompletableFuture<Written> update(Object id, Changes changes) {
        return patch(id, codec.update(type, changes, target.address(id)));
    }

    /** As {@link Repository#update(Object, Changes, Revision)}. */
    public CompletableFuture<Written> update(Object id, Changes changes, Revision expected) {
        return patch(
                id,
                codec.update(type, changes, target.address(id)).toBuilder()
                        .setCondition(condition(expected))
                        .build());
    }

    /** As {@link Repository#modify}. The function runs on a thread of the client. */
    public CompletableFuture<T> modify(Object id, UnaryOperator<T> change) {
        return modify(id, change, MAX_MODIFY_ATTEMPTS);
    }

    /** As {@link Repository#delete(Object)}. */
    public CompletableFuture<Boolean> delete(Object id) {
        return remove(id, DocumentWrite.newBuilder());
    }

    /** As {@link Repository#delete(Object, Revision)}. */
    public CompletableFuture<Boolean> delete(Object id, Revision expected) {
        return remove(id, DocumentWrite.newBuilder().setCondition(condition(expected)));
    }

    /** As {@link Repository#updateWhere}. */
    public CompletableFuture<Long> updateWhere(Query query, Changes changes) {
        return ByQuery.update(target, type, matching(query), changes);
    }

    /** As {@link Repository#deleteWhere}. */
    public CompletableFuture<Long> deleteWhere(Query query) {
        return ByQuery.delete(target, matching(query));
    }

    /** As {@link Repository#count}. */
    public CompletableFuture<Long> count(Query query) {
        CountRequest request = CountRequest.newBuilder()
                .setTarget(target.searched())
                .setQuery(matching(query).toProto(codec))
                .build();
        return target.call(SearchGrpc.getCountMethod(), request, RetryPolicy.FREELY)
                .thenApply(CountResponse::getCount);
    }

    Query matching(Query query) {
        return parentId == null
                ? target.only(type, query)
                : Queries.bool().must(query).filter(Queries.parentId(type, parentId));
    }

    private CompletableFuture<Written> store(
            List<List<DocumentWrite>> generations, Consumer<DocumentWrite.Builder> guard) {
        DocumentWrite.Builder top = generations.get(0).get(0).toBuilder();
        guard.accept(top);
        CompletableFuture<Written> written = target.write(top.build()).thenApply(Written::of);
        if (generations.size() == 1) {
            return written;
        }
        return written.thenCompose(receipt -> target.connection().inBackground(() -> {
            Families.writeDescendants(target, generations.subList(1, generations.size()));
            return receipt;
        }));
    }

    private CompletableFuture<Optional<GetResult>> find(Object id) {
        GetRequest request =
                GetRequest.newBuilder().setAddress(target.address(id)).build();
        return target.call(DocumentsGrpc.getGetMethod(), request, RetryPolicy.FREELY)
                .thenApply(result -> Optional.of(result).filter(this::belongsHere));
    }

    private boolean belongsHere(GetResult result) {
        return result.getFound()
                && codec.isInstance(type, result.getSource())
                && (parentId == null || codec.parentId(result.getSource()).equals(Optional.of(parentId)));
    }

    /** The classes of an index share its ids, and deleting an answer must never delete a question. */
    private CompletableFuture<Boolean> mayChange(Object id) {
        return codec.joinField().isEmpty()
                ? CompletableFuture.completedFuture(true)
                : find(id).thenApply(Optional::isPresent);
    }

    private CompletableFuture<Written> patch(Object id, DocumentWrite write) {
        return mayChange(id).thenCompose(found -> {
            if (!found) {
                throw missing(id);
            }
            return target.write(write).thenApply(Written::of);
        });
    }

    private CompletableFuture<Boolean> remove(Object id, DocumentWrite.Builder write) {
        write.setAddress(target.address(id)).setDelete(DeleteAction.getDefaultInstance());
        return mayChange(id).thenCompose(found -> {
            if (!found && write.hasCondition()) {
                throw KindredClientException.of(
                        ErrorCode.VERSION_CONFLICT, missing(id).getMessage() + " any more", null);
            }
            return found
                    ? target.write(write.build()).thenApply(result -> result.getOutcome() == WriteOutcome.WRITE_DELETED)
                    : CompletableFuture.completedFuture(false);
        });
    }

    private CompletableFuture<T> modify(Object id, UnaryOperator<T> change, int attemptsLeft) {
        return find(id).thenCompose(found -> {
            GetResult current = found.orElseThrow(() -> missing(id));
            Stored<T> before = stored(current);
            T after = change.apply(before.value());
            CompletableFuture<T> saved =
                    replace(current, after, before.revision()).thenApply(receipt -> after);
            return attemptsLeft == 1
                    ? saved
                    : Connection.recover(saved, ErrorCode.VERSION_CONFLICT, () -> modify(id, change, attemptsLeft - 1));
        });
    }

    /** The document keeps its routing, which its writer may have chosen, unless its parent changes. */
    private CompletableFuture<Written> replace(GetResult current, T document, Revision expected) {
        Optional<String> parent = codec.parentId(current.getSource());
        List<List<DocumentWrite>> writes =
                codec.writes(document, codec.holdsParentId(type) ? null : parent.orElse(null), target.place());
        return store(writes, write -> {
            if (!write.getAddress().getId().equals(current.getAddress().getId())) {
                throw new IllegalArgumentException("modify cannot change the id of ["
                        + current.getAddress().getId() + "]");
            }
            if (codec.parentId(write.getIndex().getSource()).equals(parent)) {
                write.setAddress(current.getAddress());
            }
            write.setCondition(condition(expected));
        });
    }

    private Stored<T> stored(GetResult result) {
        String id = result.getAddress().getId();
        return new Stored<>(
                id,
                codec.read(type, id, result.getSource()),
                result.getAddress().getRouting(),
                new Revision(result.getStamp().getSeqNo(), result.getStamp().getPrimaryTerm()));
    }

    private KindredClientException missing(Object id) {
        return KindredClientException.of(
                ErrorCode.DOCUMENT_NOT_FOUND,
                "[" + target.index() + "] has no " + type.getSimpleName() + " [" + id + "]",
                null);
    }

    private static WriteCondition condition(Revision expected) {
        return WriteCondition.newBuilder()
                .setLastWrite(WriteStamp.newBuilder().setSeqNo(expected.seqNo()).setPrimaryTerm(expected.primaryTerm()))
                .build();
    }
}
