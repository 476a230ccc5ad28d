package dev.kindred.coordinator.documents;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.ShardCounts;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.proto.v1.WriteStamp;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.schema.source.SourceFilters;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Carries out the writes that one request makes to one index, in order, and gives each its result. */
final class IndexWrites {
    /** A wave looks up twice as many writes as the last one took, so many short waves cost no more than one long one. */
    private static final int MIN_WINDOW = 32;

    private final IndexShards shards;
    private final IndexMetadata index;
    private final boolean refresh;
    private final Set<Integer> unrefreshed = new HashSet<>();

    IndexWrites(IndexShards shards, boolean refresh) {
        this.shards = shards;
        this.index = shards.index();
        this.refresh = refresh;
    }

    void run(List<PendingWrite> writes, KeyClaims claims) {
        if (index.schema().relations().isEmpty()
                || (index.shardCount() == 1 && writes.stream().allMatch(IndexWrites::needsNoPlacing))) {
            send(writes.stream().map(write -> WriteTarget.direct(write, index)).toList(), refresh);
            return;
        }
        Set<Key> placed = new HashSet<>();
        Set<Key> parents = new HashSet<>();
        for (PendingWrite write : writes) {
            if (write.isSought(index)) {
                placed.add(write.key());
            }
            parents.addAll(write.parentKeys());
        }
        shards.refresh(claims.holding(
                index.uuid(), placed, parents, () -> sendInWaves(writes, new LaterWrites(writes, parents))));
    }

    /** On a lone shard, only a child's routing is left to derive. */
    private static boolean needsNoPlacing(PendingWrite write) {
        return write.isRouted()
                || !(write.whole().hasParent() || write.changed().hasParent());
    }

    /** Returns the shards that are still to be refreshed. */
    private Set<Integer> sendInWaves(List<PendingWrite> writes, LaterWrites later) {
        Moves moves = new Moves(shards);
        int window = writes.size();
        int done = 0;
        while (done < writes.size()) {
            List<PendingWrite> next = writes.subList(done, Math.min(writes.size(), done + window));
            List<WavePlanner.Step> wave;
            try {
                wave = moves.prepare(
                        WavePlanner.plan(next, index, DocumentLocations.lookUp(next, shards, later), later));
            } catch (KindredException lookUpFailed) {
                writes.subList(done, writes.size()).forEach(write -> write.fail(lookUpFailed));
                break;
            }
            sendWave(wave, wave.size() == writes.size(), moves);
            done += wave.size();
            window = Math.max(MIN_WINDOW, 2 * wave.size());
        }
        return refresh ? unrefreshed : Set.of();
    }

    private void sendWave(List<WavePlanner.Step> wave, boolean isOnlyWave, Moves moves) {
        List<WriteTarget> targets = new ArrayList<>(wave.size());
        boolean hasMoves = false;
        for (WavePlanner.Step step : wave) {
            switch (step) {
                case WavePlanner.Refusal refusal -> refusal.write().fail(refusal.cause());
                case WriteTarget target -> {
                    targets.add(target);
                    if (target.move() != null) {
                        hasMoves = true;
                        target.move().stale().forEach(document -> unrefreshed.add(document.shard()));
                    }
                }
            }
        }
        send(targets, refresh && isOnlyWave && !hasMoves);
        moves.complete(targets);
    }

    private void send(List<WriteTarget> targets, boolean refreshNow) {
        List<IndexShards.Written> written =
                shards.write(targets, WriteTarget::shard, WriteTarget::toShardWrite, refreshNow);
        for (int i = 0; i < targets.size(); i++) {
            WriteTarget target = targets.get(i);
            ShardWriteResult result = written.get(i).result();
            if (result.hasFailure()) {
                target.write().fail(result.getFailure());
                continue;
            }
            target.write().finish(resultOf(target, result, written.get(i).copies()));
            if (refresh && !refreshNow) {
                unrefreshed.add(target.shard());
            }
        }
    }

    private static WriteResult resultOf(WriteTarget target, ShardWriteResult written, ShardCounts copies) {
        DocumentAddress address = target.write().address();
        WriteResult.Builder result = WriteResult.newBuilder()
                .setAddress(
                        target.routing().equals(address.getRouting())
                                ? address
                                : address.toBuilder()
                                        .setRouting(target.routing())
                                        .build())
                .setOutcome(written.getOutcome())
                .setVersion(written.getVersion())
                .setStamp(
                        WriteStamp.newBuilder().setSeqNo(written.getSeqNo()).setPrimaryTerm(written.getPrimaryTerm()));
        if (written.getOutcome() != WriteOutcome.WRITE_NOOP) {
            result.setCopies(copies);
        }
        if (written.hasSource()) {
            SourceFilters filter =
                    SourceFilters.of(target.write().request().getUpdate().getReturnSource());
            if (!filter.omitsSource()) {
                result.setSource(filter.apply(written.getSource()));
            }
        }
        return result.build();
    }
}
