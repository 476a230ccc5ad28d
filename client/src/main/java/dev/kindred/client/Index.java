package dev.kindred.client;

import dev.kindred.client.errors.ConflictException;
import dev.kindred.client.errors.InvalidRequestException;
import dev.kindred.client.errors.KindredClientException;
import dev.kindred.client.errors.UnavailableException;
import dev.kindred.client.schema.Schema;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.DeleteIndicesRequest;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.PutMappingRequest;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ShardCounts;
import io.grpc.MethodDescriptor;
import java.time.Duration;

/** One index and its classes. Immutable and thread-safe; keep it, since reading the classes takes some work. */
public final class Index {
    private final IndexTarget target;

    Index(IndexTarget target) {
        this.target = target;
    }

    /** The name of the index or the alias. */
    public String name() {
        return target.index();
    }

    /** Its classes, and the definition that follows from them. */
    public Schema schema() {
        return target.schema();
    }

    /** A view whose calls have another deadline. */
    public Index withTimeout(Duration time) {
        return new Index(target.withTimeout(time));
    }

    /**
     * Creates the index from its schema.
     *
     * @return this index
     * @throws ConflictException if it exists
     */
    public Index create() {
        CreateIndexRequest request = CreateIndexRequest.newBuilder()
                .setIndex(name())
                .setDefinition(schema().definition())
                .build();
        run(IndicesGrpc.getCreateIndexMethod(), request, RetryPolicy.NEVER);
        target.seen().set(true);
        return this;
    }

    /**
     * Creates the index or, if it exists, adds the fields and relations that its mapping lacks. Its settings stay.
     *
     * @return this index
     * @throws InvalidRequestException if the classes contradict the mapping
     */
    public Index createIfAbsent() {
        if (!exists()) {
            try {
                return create();
            } catch (ConflictException | UnavailableException e) {
                // Another client has created it, or this one has and the answer was lost.
                if (!exists()) {
                    throw e;
                }
            }
        }
        PutMappingRequest request = PutMappingRequest.newBuilder()
                .setIndices(target.selector())
                .setMapping(schema().definition().getMapping())
                .build();
        run(IndicesGrpc.getPutMappingMethod(), request, RetryPolicy.FREELY);
        return this;
    }

    /** Whether an index or an alias has this name. */
    public boolean exists() {
        return Connection.await(target.exists());
    }

    /** Deletes the index with all its documents, if it exists. */
    public void delete() {
        target.seen().set(false);
        DeleteIndicesRequest request = DeleteIndicesRequest.newBuilder()
                .setIndices(target.selector().toBuilder().setIgnoreUnavailable(true))
                .build();
        run(IndicesGrpc.getDeleteIndicesMethod(), request, RetryPolicy.NEVER);
    }

    /** Makes every acknowledged write visible to searches now, rather than within a second or so. */
    public void refresh() {
        ShardCounts shards = run(
                IndicesGrpc.getRefreshMethod(),
                RefreshRequest.newBuilder().setIndices(target.selector()).build(),
                RetryPolicy.FREELY);
        if (shards.getFailuresCount() > 0) {
            throw KindredClientException.of(shards.getFailures(0).getFailure(), null);
        }
    }

    /** The documents of one of the index's classes. */
    public <T> Repository<T> repository(Class<T> type) {
        // Refuses a class that is not in the schema.
        target.codec().relation(type);
        return new Repository<>(new AsyncRepository<>(target, type, null));
    }

    /** Sets up a stream of writes, for loading many documents. */
    public BulkIngester.Builder bulk() {
        return new BulkIngester.Builder(target);
    }

    private <Q, R> R run(MethodDescriptor<Q, R> method, Q request, RetryPolicy retryPolicy) {
        return Connection.await(target.call(method, request, retryPolicy));
    }
}
