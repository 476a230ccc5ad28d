package dev.kindred.coordinator.documents;

import com.google.common.collect.Maps;
import dev.kindred.proto.documents.VersionConflicts;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.EvictAction;
import dev.kindred.proto.internal.ReadDetail;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.ShardWriteResult;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.WriteCondition;
import dev.kindred.proto.v1.WriteStamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The steps around the write that takes a document to another shard. The new copy is written before the old one is
 * removed, so an interruption leaves two copies, which a retry mends, and never none.
 */
final class Moves {
    private final IndexShards shards;

    Moves(IndexShards shards) {
        this.shards = shards;
    }

    /**
     * Checks the moves of a wave for children, and fetches the sources that moving updates merge into.
     *
     * @return the wave, cut short before a move that earlier writes may yet free of its children
     */
    List<WavePlanner.Step> prepare(List<WavePlanner.Step> wave) {
        List<WriteTarget> moves = new ArrayList<>();
        for (WavePlanner.Step step : wave) {
            if (step instanceof WriteTarget placement && placement.move() != null) {
                moves.add(placement);
            }
        }
        if (moves.isEmpty()) {
            return wave;
        }
        Set<Key> withChildren = reread(moves, ReadDetail.READ_FAMILY).stream()
                .filter(copy -> copy.found().getHasChildren())
                .map(LocatedDocument::key)
                .collect(Collectors.toSet());
        List<WriteTarget> updates = moves.stream()
                .filter(move -> move.write().request().hasUpdate())
                .toList();
        Map<Key, LocatedDocument> sources =
                Maps.uniqueIndex(reread(updates, ReadDetail.READ_SOURCE), LocatedDocument::key);

        List<WavePlanner.Step> prepared = new ArrayList<>();
        boolean sendsAny = false;
        for (WavePlanner.Step step : wave) {
            if (!(step instanceof WriteTarget placement) || placement.move() == null) {
                prepared.add(step);
            } else if (!withChildren.contains(placement.write().key())) {
                prepared.add(withSource(placement, sources.get(placement.write().key())));
            } else if (sendsAny) {
                break;
            } else {
                prepared.add(new WavePlanner.Refusal(
                        placement.write(), hasChildren(placement.write().key()).failure()));
            }
            sendsAny |= prepared.getLast() instanceof WriteTarget;
        }
        return prepared;
    }

    /** Removes the old copies of the moves that were written. A move that cannot be completed fails. */
    void complete(List<WriteTarget> placements) {
        List<WriteTarget> owners = new ArrayList<>();
        List<LocatedDocument> stale = new ArrayList<>();
        for (WriteTarget placement : placements) {
            if (placement.move() != null && !placement.write().result().hasFailure()) {
                stale.addAll(placement.move().stale());
                owners.addAll(Collections.nCopies(placement.move().stale().size(), placement));
            }
        }
        List<IndexShards.Written> evicted =
                shards.write(stale, LocatedDocument::shard, copy -> eviction(copy.key(), copy.stamp()), false);
        for (int i = 0; i < stale.size(); i++) {
            ShardWriteResult result = evicted.get(i).result();
            PendingWrite write = owners.get(i).write();
            if (result.hasFailure() && !write.result().hasFailure()) {
                try {
                    settle(owners.get(i), result.getFailure());
                } catch (KindredException e) {
                    write.fail(e);
                }
            }
        }
    }

    /** The old copy is not as it was seen. Returns if the new one is the only copy after all; else the move gives way. */
    private void settle(WriteTarget placement, Failure refusal) {
        Key key = placement.write().key();
        boolean gainedChildren = refusal.getCode() == ErrorCode.HAS_CHILDREN;
        if (!gainedChildren && refusal.getCode() != ErrorCode.VERSION_CONFLICT) {
            throw new KindredException(
                    refusal.getCode(),
                    "[" + key.id() + "] was written to its new shard, but may still be on its old one; repeat the write"
                            + " to complete the move: " + refusal.getReason());
        }
        if (shards.locate(List.of(key)).stream().allMatch(copy -> copy.shard() == placement.shard())) {
            return;
        }
        if (Objects.requireNonNull(placement.move()).fresh()) {
            WriteStamp written = placement.write().result().getStamp();
            shards.write(List.of(placement), WriteTarget::shard, own -> eviction(key, written), false);
        }
        throw gainedChildren ? hasChildren(key) : raced(key);
    }

    private static WavePlanner.Step withSource(WriteTarget placement, @Nullable LocatedDocument source) {
        WriteTarget.Move move = Objects.requireNonNull(placement.move());
        PendingWrite write = placement.write();
        if (!write.request().hasUpdate()) {
            return placement;
        }
        if (source == null || !source.stamp().equals(move.stale().getFirst().stamp())) {
            return new WavePlanner.Refusal(write, raced(write.key()).failure());
        }
        return new WriteTarget(
                write,
                placement.shard(),
                placement.routing(),
                placement.requireParent(),
                new WriteTarget.Move(List.of(source), move.fresh()));
    }

    private List<LocatedDocument> reread(List<WriteTarget> moves, ReadDetail detail) {
        Map<Integer, List<Key>> keys = new HashMap<>();
        for (WriteTarget placement : moves) {
            for (LocatedDocument copy : Objects.requireNonNull(placement.move()).stale()) {
                keys.computeIfAbsent(copy.shard(), added -> new ArrayList<>()).add(copy.key());
            }
        }
        return shards.read(keys, detail);
    }

    private static ShardWrite eviction(Key key, WriteStamp stamp) {
        return ShardWrite.newBuilder()
                .setType(key.type())
                .setId(key.id())
                .setEvict(EvictAction.getDefaultInstance())
                .setCondition(WriteCondition.newBuilder().setLastWrite(stamp))
                .build();
    }

    private static KindredException hasChildren(Key key) {
        return new KindredException(
                ErrorCode.HAS_CHILDREN,
                "[" + key.id()
                        + "] would move to another shard and leave its children behind; move or delete them first");
    }

    private static KindredException raced(Key key) {
        return VersionConflicts.conflict(key.id(), "the document changed while it was moving to another shard");
    }
}
