package dev.kindred.client;

import dev.kindred.client.errors.ConflictException;
import dev.kindred.client.errors.IncompleteWriteException;
import dev.kindred.client.errors.NotFoundException;
import dev.kindred.client.hits.Revision;
import dev.kindred.client.hits.Stored;
import dev.kindred.client.query.Keys;
import dev.kindred.client.query.Queries;
import dev.kindred.client.query.Query;
import dev.kindred.client.schema.Changes;
import dev.kindred.client.schema.Children;
import dev.kindred.client.schema.Codec;
import dev.kindred.client.schema.Field;
import dev.kindred.client.schema.OnDelete;
import dev.kindred.proto.v1.TermsLookup;
import java.time.Duration;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The documents of one class in an index. Immutable and thread-safe.
 *
 * <p>No call needs a routing, at any depth. An id is given as the type of the class's id, or as its text. Reads by id
 * see every acknowledged write; searches see it after a refresh, within a second or so.
 *
 * @param <T> the class of the documents
 */
public final class Repository<T> {
    private final AsyncRepository<T> async;

    Repository(AsyncRepository<T> async) {
        this.async = async;
    }

    /** The same calls, without waiting. */
    public AsyncRepository<T> async() {
        return async;
    }

    /** A view whose writes are visible to searches when they return. Each costs a refresh. */
    public Repository<T> withRefresh() {
        return on(async.target.withRefresh());
    }

    /** A view whose calls have another deadline. */
    public Repository<T> withTimeout(Duration time) {
        return on(async.target.withTimeout(time));
    }

    /** A view that writes, reads and searches on the shard of this routing, instead of where the server would. */
    public Repository<T> withRouting(String routing) {
        return on(async.target.withRouting(routing));
    }

    /** A view of one parent's children: it saves documents under that parent, and finds no others. */
    public Repository<T> withParent(Object parentId) {
        return new Repository<>(new AsyncRepository<>(
                async.target, async.type, async.target.codec().id(parentId)));
    }

    /**
     * Stores a document, in place of any with its id, and then the {@link Children} that it holds, at every depth, as
     * documents of their own. Stored children that it does not hold stay. A null id is generated.
     *
     * @throws IncompleteWriteException if a descendant fails; later generations are then not written
     */
    public Written save(T document) {
        return Connection.await(async.save(document));
    }

    /**
     * As {@link #save(Object)}, if the document itself is still at this revision.
     *
     * @throws ConflictException if it is not
     */
    public Written save(T document, Revision expected) {
        return Connection.await(async.save(document, expected));
    }

    /**
     * As {@link #save(Object)}, if no document of any class has its id.
     *
     * @throws ConflictException if one does
     */
    public Written create(T document) {
        return Connection.await(async.create(document));
    }

    /** The document of this class with this id. Its collections of children are empty. */
    public Optional<T> get(Object id) {
        return Connection.await(async.get(id));
    }

    /** As {@link #get}, with its revision and routing. */
    public Optional<Stored<T>> getStored(Object id) {
        return Connection.await(async.getStored(id));
    }

    /**
     * The document with its {@link Children} filled in at every depth: all of them, as of one moment, in the order of
     * their latest writes. It refreshes the family's shard to see those. The whole family is held in memory; stream a
     * search for one that may not fit.
     */
    public Optional<T> getFamily(Object id) {
        return Connection.await(async.getFamily(id));
    }

    /**
     * Sets some fields, atomically.
     *
     * @throws NotFoundException if there is no such document
     */
    public Written update(Object id, Changes changes) {
        return Connection.await(async.update(id, changes));
    }

    /**
     * As {@link #update(Object, Changes)}, if the document is still at this revision.
     *
     * @throws ConflictException if it is not
     */
    public Written update(Object id, Changes changes, Revision expected) {
        return Connection.await(async.update(id, changes, expected));
    }

    /**
     * Reads a document, applies a function and saves the result, starting over if another writer comes between. So
     * the function may run several times, and its result is saved once.
     *
     * @return what was saved
     * @throws NotFoundException if there is no such document
     * @throws ConflictException if other writers won a hundred times
     */
    public T modify(Object id, UnaryOperator<T> change) {
        return Connection.await(async.modify(id, change));
    }

    /**
     * Deletes a document, and applies its children's {@link OnDelete} policies.
     *
     * @return whether it was there; false also if an attempt whose answer was lost had deleted it
     * @throws ConflictException if children restrict it
     */
    public boolean delete(Object id) {
        return Connection.await(async.delete(id));
    }

    /**
     * As {@link #delete(Object)}, if the document is still at this revision.
     *
     * @throws ConflictException if it is not
     */
    public boolean delete(Object id, Revision expected) {
        return Connection.await(async.delete(id, expected));
    }

    /**
     * Sets some fields of every document that matches when the call begins, one document at a time.
     *
     * @return how many now have those values
     * @throws IncompleteWriteException if some failed
     */
    public long updateWhere(Query query, Changes changes) {
        return Connection.await(async.updateWhere(query, changes));
    }

    /**
     * Deletes every document that matches when the call begins. It is one request, so give a large one a longer
     * {@linkplain #withTimeout deadline}.
     *
     * @return how many, without those that cascades removed
     * @throws IncompleteWriteException if one had changed or was restricted, which ends the work
     */
    public long deleteWhere(Query query) {
        return Connection.await(async.deleteWhere(query));
    }

    /** How many documents of this class match, exactly. */
    public long count(Query query) {
        return Connection.await(async.count(query));
    }

    /** Sets up a search among the documents of this class. */
    public Search<T> search(Query query) {
        return Search.of(async.target, async.type, async.matching(query));
    }

    /** The ids of the matches, for {@link Queries#terms(Field, Keys)} on another index. */
    public Keys keys(Query query) {
        return keys("_id", query);
    }

    /** The values of a field in the matches, for {@link Queries#terms(Field, Keys)} on another index. */
    public Keys keys(Field<T> field, Query query) {
        Codec codec = async.target.codec();
        return new Keys(TermsLookup.newBuilder()
                .setIndex(async.target.index())
                .setPath(codec.exactPath(field))
                .setQuery(async.matching(query).toProto(codec))
                .build());
    }

    /** As {@link #keys(Field, Query)}, by path. */
    public Keys keys(String field, Query query) {
        return keys(Field.named(field), query);
    }

    private Repository<T> on(IndexTarget target) {
        return new Repository<>(new AsyncRepository<>(target, async.type, async.parentId));
    }
}
