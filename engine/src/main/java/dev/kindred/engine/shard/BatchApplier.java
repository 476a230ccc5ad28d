package dev.kindred.engine.shard;

import com.google.common.base.Verify;
import com.google.protobuf.ByteString;
import dev.kindred.engine.documents.ParseMemory;
import dev.kindred.engine.documents.ParsedDocument;
import dev.kindred.engine.documents.SourceDocument;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.links.Linker;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.WriteBatchResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.UpdateAction;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.schema.mapping.Relations;
import dev.kindred.schema.source.SourceFilters;
import dev.kindred.schema.source.SourceObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.zip.Checksum;
import org.apache.lucene.index.Term;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Applies one batch. Each write is decided on the calling thread, in order; parsing, and indexing documents that do not
 * depend on each other, are spread over threads. The results are those of applying the writes one at a time.
 *
 * <p>Want of memory changes when work is done and when buffers are written out, and never a result.
 */
final class BatchApplier {
    private static final int DOCUMENTS_PER_TASK = 128;

    /** The sources of a batch this small are likely to be read back soon, and cheap to keep. */
    private static final int SMALL_BATCH = 16;

    private static final long MAX_STAGED_BYTES = 4 << 20;

    private final ShardState shard;
    private final LiveDocuments live;
    private final Definition definition;
    private final ShardRuntime runtime;
    private final ParseMemory.Share memory;
    private final Buffers buffers;
    private final Relations relations;
    private final List<ShardWrite> writes;
    private final long term;
    private final boolean keepsSources;

    private final @Nullable ParsedDocument[] parsed;
    private final BatchResults results;
    private final BatchEffects effects;

    /** What each write has taken of the batch's share of memory. */
    private final long[] heldBytes;

    /** Decided, but not yet given to Lucene. No two have the same key. */
    private final List<Addition> staged = new ArrayList<>();

    private final Set<BytesRef> stagedKeys = new HashSet<>();
    private long stagedBytes;

    /** The shard's part of the node's {@link BufferMemory}. */
    interface Buffers {
        /** Counts what has been buffered so far, and returns whether the node needs it written out now. */
        boolean mustWriteOut();

        void writeOut() throws IOException;
    }

    private record Addition(
            int position,
            ParsedDocument document,
            ByteString source,
            DocumentState state,
            LiveDocuments.@Nullable Found replaced) {}

    private record Merged(ByteString source, String parentId, boolean isNoop) {}

    BatchApplier(
            ShardState shard,
            Definition definition,
            ShardRuntime runtime,
            @Nullable ReturnedSources returned,
            Buffers buffers,
            List<ShardWrite> writes,
            long term) {
        this.shard = shard;
        this.live = shard.live();
        this.definition = definition;
        this.runtime = runtime;
        this.memory = runtime.parseMemory().open();
        this.relations = definition.relations();
        this.writes = writes;
        this.term = term;
        this.keepsSources = writes.size() <= SMALL_BATCH || writes.stream().anyMatch(ShardWrite::hasUpdate);
        this.parsed = new ParsedDocument[writes.size()];
        this.results = new BatchResults(writes, returned);
        this.buffers = buffers;
        this.heldBytes = new long[writes.size()];
        this.effects = new BatchEffects(writes.size());
    }

    WriteBatchResult apply(Checksum checksum) throws IOException {
        try (memory) {
            runtime.inParallel(writes.size(), DOCUMENTS_PER_TASK, runtime.inTurns(this::parseAll));
            for (int position = 0; position < writes.size(); position++) {
                if (!results.has(position)) {
                    decideWithinMemory(position);
                }
            }
            addStaged();
        }
        return results.finish(effects, checksum);
    }

    /** Parses ahead while there is room. */
    private void parseAll(int from, int to) {
        for (int position = from; position < to; position++) {
            ShardWrite write = writes.get(position);
            try {
                parsed[position] = write.hasIndex() ? parseWhole(position) : null;
            } catch (KindredException e) {
                fail(position, e);
            } catch (ParseMemory.NoRoomException e) {
                release(position);
                return;
            }
        }
    }

    /** Nothing is changed before a write's document has been parsed, so a write that finds no room can start again. */
    private void decideWithinMemory(int position) throws IOException {
        if (tryDecide(position)) {
            return;
        }
        if (!staged.isEmpty()) {
            addStaged();
            if (tryDecide(position)) {
                return;
            }
        }
        memory.alone(() -> {
            Verify.verify(tryDecide(position), "no room for a document that is alone");
            addStaged();
        });
    }

    /** Returns false if there was no room. */
    private boolean tryDecide(int position) throws IOException {
        try {
            decide(position, writes.get(position));
        } catch (KindredException e) {
            fail(position, e);
        } catch (ParseMemory.NoRoomException e) {
            release(position);
            return false;
        }
        return true;
    }

    private void decide(int position, ShardWrite write) throws IOException {
        ParsedDocument document = parsed[position] == null && write.hasIndex()
                ? runtime.inTurn(() -> parseWhole(position))
                : parsed[position];
        Term key = document == null ? MetaFields.keyTerm(write.getType(), write.getId()) : document.key();
        if (stagedKeys.contains(key.bytes()) || stagedBytes > MAX_STAGED_BYTES) {
            addStaged();
        }
        switch (write.getActionCase()) {
            case INDEX ->
                stage(
                        position,
                        Objects.requireNonNull(document),
                        write.getIndex().getSource(),
                        write.getRouting());
            case UPDATE -> update(position, write, key);
            case DELETE, EVICT -> delete(position, write, key);

            case ACTION_NOT_SET -> throw KindredException.unsupported("a write with no known action");
        }
    }

    private void update(int position, ShardWrite write, Term key) throws IOException {
        UpdateAction update = write.getUpdate();
        if (update.hasReturnSource()) {
            results.checkRoomForSource();
        }
        if (!storedSource(write).keepsAll() && (write.hasMoved() || live.contains(key))) {
            throw KindredException.illegalArgument(
                    "[" + write.getId()
                            + "]: the mapping disables or filters [_source], so an update would lose fields; write the whole document instead");
        }
        if (!live.hasContentAtHand(key)) {
            addStaged();
            buffers.writeOut();
        }
        LiveDocuments.Found found = live.find(key, relations);
        if (found == null && !write.hasMoved()) {
            ByteString upsert = update.getDocAsUpsert() ? update.getDoc() : update.getUpsert();
            if (upsert.isEmpty()) {
                throw new KindredException(ErrorCode.DOCUMENT_NOT_FOUND, "[" + write.getId() + "]: document missing");
            }
            stage(
                    position,
                    runtime.inTurn(() -> parse(position, write.getRouting(), write.getParent(), upsert)),
                    upsert,
                    write.getRouting());
            return;
        }
        Merged merged = runtime.inTurn(() -> merge(position, key, found));
        if (found != null && merged.isNoop) {
            Versions.next(write, found.state(), -1);
            results.countReturned(position, merged.source);
            results.succeed(position, WriteOutcome.WRITE_NOOP, found.state(), merged.source);
            release(position);
            return;
        }
        String routing =
                write.getRouting().isEmpty() && found != null ? found.state().routing() : write.getRouting();
        stage(
                position,
                runtime.inTurn(() -> parse(position, routing, merged.parentId, merged.source)),
                merged.source,
                routing);
    }

    private Merged merge(int position, Term key, LiveDocuments.@Nullable Found found) throws IOException {
        ShardWrite write = writes.get(position);
        UpdateAction update = write.getUpdate();
        LiveDocuments.Content before = found == null
                ? new LiveDocuments.Content(write.getMoved().getSource(), write.getParent())
                : live.contentOf(key, found);
        take(position, SourceObject.bytesToEdit(before.source()) + SourceObject.bytesToEdit(update.getDoc()));
        SourceObject object = SourceObject.parse(before.source());
        boolean changed = object.merge(SourceObject.parse(update.getDoc()));
        boolean isNoop = found != null && !changed && !update.getAlwaysWrite();
        return new Merged(isNoop ? before.source() : object.toBytes(), before.parentId(), isNoop);
    }

    private void stage(int position, ParsedDocument document, ByteString source, String routing) throws IOException {
        ShardWrite write = writes.get(position);
        Term key = document.key();
        if (write.getRequireParent()) {
            requireParent(write, document);
        }
        LiveDocuments.Found found = live.find(key, relations);
        long version = Versions.next(
                write, found == null ? null : found.state(), shard.tombstones().versionOf(key.bytes()));
        DocumentState state = new DocumentState(version, shard.takeSeqNo(), term, routing, document.relation());
        document.stamp(version, state.seqNo(), term);
        staged.add(new Addition(position, document, source, state, found));
        stagedKeys.add(key.bytes());
        stagedBytes += source.size();
        results.countReturned(position, source);
    }

    private void requireParent(ShardWrite write, ParsedDocument child) throws IOException {
        String relation = relations.parentOf(child.relation());
        if (relation == null) {
            return;
        }
        Term parent = MetaFields.keyTerm(relations.areTypes() ? relation : write.getType(), child.parentId());
        if (stagedKeys.contains(parent.bytes())) {
            addStaged();
        }
        if (!live.contains(parent)) {
            throw new KindredException(
                    ErrorCode.ROUTING_MISSING,
                    "the parent [" + child.parentId() + "] was deleted or moved before this child could join it");
        }
    }

    private void delete(int position, ShardWrite write, Term key) throws IOException {
        addStaged();
        LiveDocuments.Found found = live.find(key, relations);
        long version = Versions.next(
                write, found == null ? null : found.state(), shard.tombstones().versionOf(key.bytes()));
        if (found != null) {
            String relation = found.state().relation();
            if (!write.hasEvict()) {
                effects.cascaded(
                        position,
                        DeletePolicies.apply(live, relations, relation, write.getId(), buffers::mustWriteOut));
            } else if (DeletePolicies.hasChildren(live, relations, relation, write.getId())) {
                throw new KindredException(ErrorCode.HAS_CHILDREN, "[" + write.getId() + "] has children");
            }
            live.delete(key);
        }
        if (!write.hasEvict()) {
            shard.tombstones().add(key.bytes(), version);
        }
        DocumentState gone = new DocumentState(version, shard.takeSeqNo(), term, "", "");
        results.succeed(
                position,
                found == null ? WriteOutcome.WRITE_NOT_FOUND : WriteOutcome.WRITE_DELETED,
                gone,
                ByteString.EMPTY);
        keepBuffersInBounds();
    }

    private void addStaged() throws IOException {
        if (staged.isEmpty()) {
            return;
        }
        runtime.inParallel(staged.size(), DOCUMENTS_PER_TASK, runtime.inTurns(this::addToLucene));
        for (Addition added : staged) {
            if (!results.has(added.position)) {
                live.added(
                        added.document.key(),
                        added.state,
                        added.source.size(),
                        keepsSources ? contentOf(added) : null,
                        added.replaced);
                shard.tombstones().remove(added.document.key().bytes());
                if (writes.get(added.position).hasUpdate()) {
                    effects.updated(added.position, added.source);
                }
                boolean existed =
                        added.replaced != null || writes.get(added.position).hasMoved();
                results.succeed(
                        added.position,
                        existed ? WriteOutcome.WRITE_UPDATED : WriteOutcome.WRITE_CREATED,
                        added.state,
                        added.source);
            }
        }
        int[] positions = staged.stream().mapToInt(Addition::position).toArray();
        staged.clear();
        stagedKeys.clear();
        stagedBytes = 0;
        // Until the buffers are counted, the memory of the documents stands for them.
        keepBuffersInBounds();
        for (int position : positions) {
            release(position);
        }
    }

    /** A small batch can rewrite or delete any amount. Nothing may be staged, since reopening renumbers documents. */
    private void keepBuffersInBounds() throws IOException {
        if (buffers.mustWriteOut()) {
            buffers.writeOut();
        }
    }

    private void addToLucene(int from, int to) throws IOException {
        BlockWriter blocks = new BlockWriter(live.writer(), relations);
        try (Linker linker = live.linker()) {
            for (Addition addition : staged.subList(from, to)) {
                try {
                    blocks.add(
                            writes.get(addition.position).getId(),
                            addition.document,
                            addition.replaced != null,
                            linker);
                } catch (KindredException e) {
                    fail(addition.position, e);
                }
            }
        }
    }

    /** A copy, since the source may be a slice that would keep its whole request in memory. */
    private LiveDocuments.Content contentOf(Addition added) {
        return new LiveDocuments.Content(
                ByteString.copyFrom(storedSource(writes.get(added.position))
                        .apply(added.source)
                        .asReadOnlyByteBuffer()),
                relations.areTypes() ? added.document.parentId() : "");
    }

    private SourceFilters storedSource(ShardWrite write) {
        return definition.metadata().schema().storedSource(write.getType());
    }

    private ParsedDocument parseWhole(int position) {
        ShardWrite write = writes.get(position);
        return parse(
                position,
                write.getRouting(),
                write.getParent(),
                write.getIndex().getSource());
    }

    private ParsedDocument parse(int position, String routing, String parent, ByteString source) {
        ShardWrite write = writes.get(position);
        return definition
                .parser()
                .parse(
                        new SourceDocument(write.getType(), write.getId(), routing, parent, source),
                        bytes -> take(position, bytes));
    }

    private void take(int position, long bytes) {
        memory.take(bytes);
        heldBytes[position] += bytes;
    }

    private void release(int position) {
        parsed[position] = null;
        memory.giveBack(heldBytes[position]);
        heldBytes[position] = 0;
    }

    private void fail(int position, KindredException cause) {
        results.fail(position, cause);
        release(position);
    }
}
