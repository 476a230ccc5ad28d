package dev.kindred.engine.shard;

import com.google.protobuf.ByteString;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.links.LinkTable;
import dev.kindred.engine.links.Links;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.IndexRecord;
import dev.kindred.proto.internal.ShardCommit;
import dev.kindred.proto.internal.ShardReadRequest;
import dev.kindred.proto.internal.ShardReadResponse;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.SegmentDescription;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.zip.Checksum;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.QueryCachingPolicy;
import org.apache.lucene.search.UsageTrackingQueryCachingPolicy;
import org.apache.lucene.store.AlreadyClosedException;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOSupplier;
import org.apache.lucene.util.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One copy of a shard, as a state machine: the same entries give the same documents and the same results on every
 * copy, and after replay from any commit. It has no log of its own; whatever is not committed is lost on closing.
 *
 * <p>Thread-safe. Applying, reading by id, refreshing and committing take turns, so none sees half of a batch. Searches
 * never wait for them. An {@link IOException} from {@link #apply} means that this copy is broken: close it.
 */
public final class Shard implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(Shard.class);

    /** Below this, writing the buffers out on several threads saves less than it costs. */
    private static final long PARALLEL_FLUSH_BYTES = 2 << 20;

    /** Less than an open shard costs anyway, and not worth a segment. */
    private static final long MIN_WRITE_OUT_BYTES = 128 << 10;

    private static final double MAX_BUFFER_MB = 256;

    private final Path folder;
    private final ShardRuntime runtime;
    private final LinkTable table = new LinkTable();
    private final ShardActivity activity = new ShardActivity();
    private final QueryCachingPolicy cachingPolicy = new UsageTrackingQueryCachingPolicy();
    private final ReentrantLock lock = new ReentrantLock(true);
    private final RefreshSchedule schedule;
    private final ShardStore store;
    private final ShardState state;
    private final Map<ByteString, ReturnedSources> awaited = new ConcurrentHashMap<>();

    private volatile Definition definition;
    private volatile long adoptedVersion = -1;
    private volatile ShardSearcher visible;
    private volatile long bufferedBytes;

    /** The counts of what is in segments, which a commit may have written without showing it to searches. */
    private volatile StorageStats written;

    private volatile boolean closed;

    private Shard(Path folder, IndexMetadata metadata, ShardRuntime runtime) throws IOException {
        this.folder = folder;
        this.runtime = runtime;
        this.schedule =
                new RefreshSchedule(runtime, MonotonicClock.SYSTEM, () -> inBackground("refresh", this::refresh));
        this.definition = Definition.of(metadata);
        IndexWriterConfig config = new IndexWriterConfig(Fields.writerAnalyzer(() -> definition.fields()))
                // The runtime decides when to flush, over all shards; Lucene's own limit is only a backstop.
                .setRAMBufferSizeMB(MAX_BUFFER_MB);
        this.store = ShardStore.open(
                folder, config.setMergedSegmentWarmer(table::warm).setMergeScheduler(new LoggingMerges(activity)));
        try {
            ShardCommit stored = store.lastCommit();
            if (stored.hasIndex()) {
                adoptedVersion = stored.getIndex().getVersion();
                definition = adoptedVersion == metadata.version()
                        ? definition
                        : Definition.of(IndexMetadata.of(stored.getIndex()));
            }
            store.compress(definition.metadata().compressesForSize());
            this.state = new ShardState(new LiveDocuments(store.writer(), table), stored);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeWhileHandlingException(table, store);
            throw e;
        }
        this.visible = searcherOf(state.live().reader(), state.live().links());
        this.written = countsOf(state.live().reader());
    }

    /**
     * Opens the last commit in a folder, or an empty shard if there is none.
     *
     * @param metadata serves reads until the log has carried a record of the index
     * @throws CorruptIndexException if the commit is damaged; the folder is then left as it is
     */
    public static Shard open(Path folder, IndexMetadata metadata, ShardRuntime runtime) throws IOException {
        Shard shard = new Shard(folder, metadata, runtime);
        runtime.bufferMemory().add(shard);
        return shard;
    }

    /**
     * Makes the commit in a folder the start of a new log. Documents, versions and sequence numbers stay; the old log's
     * position, index record, tombstones and extra state go. No shard may be open on the folder.
     */
    public static void detachFromLog(Path folder) throws IOException {
        ShardStore.detach(folder);
    }

    /** Takes a record that the log carries, for the batches after it and, at once, for searches. An older one is ignored. */
    public void adopt(IndexRecord record) throws IOException {
        locked(() -> {
            if (record.getVersion() > adoptedVersion) {
                if (!record.equals(definition.metadata().toRecord())) {
                    definition = Definition.of(IndexMetadata.of(record));
                    publish(visible.searcher().getIndexReader(), visible.links());
                    schedule.intervalChanged(definition.metadata());
                    store.compress(definition.metadata().compressesForSize());
                }
                adoptedVersion = record.getVersion();
            }
            return record;
        });
    }

    /** The version of the last record that the log carried, or -1. */
    public long adoptedVersion() {
        return adoptedVersion;
    }

    public IndexMetadata metadata() {
        return definition.metadata();
    }

    /**
     * Applies the next batch of the log. A write that is refused has a failure as its result, and changes nothing.
     * Only a {@link KindredException} refuses a write: any other failure may be this copy's alone, and closes it.
     *
     * @param effects is given what the batch did, in the format of {@link BatchEffects}; nothing if this throws
     * @return results that lack large returned sources; see {@link #awaitSources}
     */
    public WriteBatchResult apply(WriteBatch batch, long logIndex, long term, Checksum effects) throws IOException {
        long startNanos = System.nanoTime();
        WriteBatchResult result = locked(() -> {
            try {
                state.tombstones().advanceTo(batch.getTimestampMillis());
                WriteBatchResult applied = new BatchApplier(
                                state,
                                definition,
                                runtime,
                                awaited.get(batch.getRequestId()),
                                new BatchBuffers(),
                                batch.getWritesList(),
                                term)
                        .apply(effects);
                setBufferedBytes(state.live().bufferedBytes());
                schedule.written(definition.metadata());
                return applied;
            } catch (IOException | RuntimeException | Error e) {
                // Half of a batch must be neither read nor committed.
                // A writer that a merge is closing may not say why.
                Throwable cause =
                        e instanceof AlreadyClosedException ? Objects.requireNonNullElse(store.failure(), e) : e;
                IOUtils.closeWhileSuppressingExceptions(e, this);
                throw new IOException("the log's entry " + logIndex + " could not be applied: " + cause, cause);
            }
        });
        activity.applied(result, startNanos);
        runtime.bufferMemory().keepNearTarget();
        return result;
    }

    /** For whoever will answer a batch, before it is logged. The caller must close it once it has answered. */
    public ReturnedSources awaitSources(WriteBatch batch) {
        ByteString id = batch.getRequestId();
        ReturnedSources sources = new ReturnedSources(
                folder, batch, runtime.returnedSourcesRoom(), closing -> awaited.remove(id, closing));
        awaited.put(id, sources);
        return sources;
    }

    /** Reads documents as of the last batch applied, refreshed or not, unless the request asks for what searches see. */
    public ShardReadResponse read(ShardReadRequest request) throws IOException {
        long startNanos = System.nanoTime();
        ShardReadResponse response = readKeys(request);
        if (request.getForGet()) {
            activity.record("get", response.getKeysRead(), startNanos);
        }
        return response;
    }

    private ShardReadResponse readKeys(ShardReadRequest request) throws IOException {
        if (request.getAsSearched()) {
            try (ShardSearcher searcher = acquire()) {
                return KeyReads.readAsSearched(request, searcher.searcher().getIndexReader(), definition);
            }
        }
        return locked(() -> KeyReads.read(request, state.live(), definition));
    }

    /** Shows every batch applied so far to the searchers acquired from now on. It costs what has changed. */
    public void refresh() throws IOException {
        long startNanos = System.nanoTime();
        locked(() -> {
            LiveDocuments live = reopen();
            if (!live.reader().equals(visible.searcher().getIndexReader())) {
                publish(live.reader(), live.links());
            }
            schedule.refreshed();
            return live;
        });
        activity.record("refresh", 1, startNanos);
    }

    /** The shard as of its last refresh. The caller must close it. */
    public ShardSearcher acquire() {
        schedule.searched();
        return current(schedule.isOverdue());
    }

    /**
     * Makes everything applied so far durable in the folder. No batch may be applied meanwhile.
     *
     * @param logIndex the last entry applied
     * @param extra the caller's own state, which {@link #lastCommit} gives back
     */
    public void commit(long logIndex, long term, Map<String, String> extra) throws IOException {
        long startNanos = System.nanoTime();
        ShardCommit commit = locked(() -> {
            reopen();
            ShardCommit.Builder next =
                    state.toCommit().setLogIndex(logIndex).setTerm(term).putAllExtra(extra);
            return (adoptedVersion < 0
                            ? next
                            : next.setIndex(definition.metadata().toRecord()))
                    .build();
        });
        store.commit(commit);
        activity.record("flush", 1, startNanos);
    }

    /** What counts towards Lucene's limit: every document, nested or deleted, refreshed or not. It takes no lock. */
    public long heldDocuments() {
        return store.writer().getPendingNumDocs();
    }

    public CommitPoint lastCommit() {
        ShardCommit commit = store.lastCommit();
        return new CommitPoint(commit.getLogIndex(), commit.getTerm(), commit.getExtraMap());
    }

    /** Holds the last commit's files. There must have been a commit. */
    public PinnedCommit pinCommit() throws IOException {
        return store.pin();
    }

    /**
     * Merges on the caller's thread while writes go on.
     *
     * @param maxSegments 0 or less leaves the number to the merge policy
     */
    public void forceMerge(int maxSegments, boolean onlyExpungeDeletes) throws IOException {
        refresh();
        if (onlyExpungeDeletes) {
            store.writer().forceMergeDeletes();
        } else if (maxSegments > 0) {
            store.writer().forceMerge(maxSegments);
        } else {
            store.writer().maybeMerge();
        }
        refresh();
    }

    /** Reads every visible segment in full, and throws {@link CorruptIndexException} if a checksum is wrong. */
    public void checkIntegrity() throws IOException {
        try (ShardSearcher searcher = current(false)) {
            for (LeafReaderContext leaf : searcher.searcher().getIndexReader().leaves()) {
                leaf.reader().checkIntegrity();
            }
        }
    }

    /** While an index that nobody searches is being loaded, the counts lag, so that polling them does not slow the load. */
    public StorageStats stats() throws IOException {
        try (ShardSearcher searcher = current(schedule.isOverdue() && schedule.isQuiet())) {
            return activity.addTo(written.toBuilder())
                    .setStoreBytes(store.sizeBytes())
                    .setLinkTableBytes(searcher.links().memoryBytes())
                    .build();
        }
    }

    public List<SegmentDescription> segments() throws IOException {
        try (ShardSearcher searcher = current(schedule.isOverdue() && schedule.isQuiet())) {
            IndexReader reader = searcher.searcher().getIndexReader();
            return store.withCommittedSegments(committed -> SegmentListing.of(reader, committed));
        }
    }

    /** Drops the cached filters of the segments that searches see. */
    public void clearCache() {
        try (ShardSearcher searcher = current(false)) {
            for (LeafReaderContext leaf : searcher.searcher().getIndexReader().leaves()) {
                runtime.queryCache()
                        .clearCoreCacheKey(leaf.reader().getCoreCacheHelper().getKey());
            }
        }
    }

    /** Drops what is not committed. Searchers that are still held keep working. */
    @Override
    public void close() throws IOException {
        lock.lock();
        try {
            if (!closed) {
                closed = true;
                runtime.bufferMemory().remove(this);
                setBufferedBytes(0);
                schedule.refreshed();
                IOUtils.close(visible::close, state.live(), table, store);
            }
        } finally {
            lock.unlock();
        }
    }

    long bufferedBytes() {
        return bufferedBytes;
    }

    /** Writes the buffers out, without showing them to searches. */
    void releaseMemory() {
        inBackground("write out its buffers", () -> locked(this::reopen));
    }

    void releaseMemoryIfIdle() {
        if (lock.tryLock()) {
            try {
                releaseMemory();
            } finally {
                lock.unlock();
            }
        }
    }

    private void setBufferedBytes(long bytes) {
        runtime.bufferMemory().changeBy(bytes - bufferedBytes);
        bufferedBytes = bytes;
    }

    private ShardSearcher current(boolean refreshFirst) {
        if (refreshFirst) {
            inBackground("refresh", this::refresh);
        }
        while (!closed) {
            ShardSearcher searcher = visible;
            if (searcher.tryRetain()) {
                return searcher;
            }
        }
        throw isClosed();
    }

    private LiveDocuments reopen() throws IOException {
        IndexWriter writer = store.writer();
        if (writer.ramBytesUsed() > PARALLEL_FLUSH_BYTES) {
            runtime.inParallel(runtime.threads(), 1, (from, to) -> writer.flushNextBuffer());
        }
        state.live().reopen();
        written = countsOf(state.live().reader());
        setBufferedBytes(0);
        return state.live();
    }

    private static StorageStats countsOf(IndexReader reader) {
        return StorageStats.newBuilder()
                .setDocuments(reader.numDocs())
                .setDeletedDocuments(reader.numDeletedDocs())
                .setSegments(reader.leaves().size())
                .build();
    }

    private void publish(IndexReader reader, Links links) {
        ShardSearcher previous = visible;
        visible = searcherOf(reader, links);
        previous.close();
    }

    private ShardSearcher searcherOf(IndexReader reader, Links links) {
        IndexSearcher searcher = new IndexSearcher(reader);
        searcher.setSimilarity(definition.fields().similarity());
        searcher.setQueryCache(runtime.queryCache());
        searcher.setQueryCachingPolicy(cachingPolicy);
        return new ShardSearcher(searcher, links, definition, activity).retain();
    }

    private <T> T locked(IOSupplier<T> work) throws IOException {
        lock.lock();
        try {
            if (closed) {
                throw isClosed();
            }
            return work.get();
        } finally {
            lock.unlock();
        }
    }

    /** For work that no caller asked for. If it breaks the writer, the next batch reports that. */
    private void inBackground(String what, IORunnable work) {
        try {
            work.run();
        } catch (IOException | RuntimeException e) {
            if (!closed) {
                LOG.warn("A shard of [{}] failed to {}", metadata().name(), what, e);
            }
        }
    }

    private KindredException isClosed() {
        return new KindredException(
                ErrorCode.SHARD_UNAVAILABLE,
                "this copy of a shard of [" + metadata().name() + "] is closed");
    }

    private final class BatchBuffers implements BatchApplier.Buffers {
        @Override
        public boolean mustWriteOut() {
            setBufferedBytes(state.live().bufferedBytes());
            BufferMemory memory = runtime.bufferMemory();
            return memory.isExhausted() && !memory.makeRoomFor(Shard.this) && bufferedBytes > MIN_WRITE_OUT_BYTES;
        }

        @Override
        public void writeOut() throws IOException {
            reopen();
        }
    }
}
