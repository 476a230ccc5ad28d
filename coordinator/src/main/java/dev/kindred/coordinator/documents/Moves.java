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
 * The steps around the write that takes a document to another shard. It is written to the new shard before it is removed
 * from the old one, so an interruption never loses it. It leaves a duplicate, which a retry removes.
 */
final class Moves {
    private final IndexShards shards;

    Moves(IndexShards shards) {
        this.shards = shards;
    }

    /**
     * Checks the moves of a wave for children, and fetches the sources that moving updates merge into.
     *
     * @return the wave, which ends before the move of a document with children if earlier writes may remove those
     */
    List<WavePlanner.Step> prepare(List<WavePlanner.Step> wave) {
        List<WriteTarget> moves = new ArrayList<>();
        for (WavePlanner.Step step : wave) {
            if (step instanceof WriteTarget target && target.move() != null) {
                moves.add(target);
            }
        }
        if (moves.isEmpty()) {
            return wave;
        }
        Set<Key> withChildren = reread(moves, ReadDetail.READ_FAMILY).stream()
                .filter(document -> document.found().getHasChildren())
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
            if (!(step instanceof WriteTarget target) || target.move() == null) {
                prepared.add(step);
            } else if (!withChildren.contains(target.write().key())) {
                prepared.add(withSource(target, sources.get(target.write().key())));
            } else if (sendsAny) {
                break;
            } else {
                prepared.add(new WavePlanner.Refusal(
                        target.write(), hasChildren(target.write().key()).failure()));
            }
            sendsAny |= prepared.getLast() instanceof WriteTarget;
        }
        return prepared;
    }

    /** Removes each moved document from its old shard. A move that cannot be completed fails. */
    void complete(List<WriteTarget> targets) {
        List<WriteTarget> owners = new ArrayList<>();
        List<LocatedDocument> stale = new ArrayList<>();
        for (WriteTarget target : targets) {
            if (target.move() != null && !target.write().result().hasFailure()) {
                stale.addAll(target.move().stale());
                owners.addAll(Collections.nCopies(target.move().stale().size(), target));
            }
        }
        List<IndexShards.Written> evicted = shards.write(
                stale, LocatedDocument::shard, document -> eviction(document.key(), document.stamp()), false);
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

    /** The old shard refused the removal. Returns if the document has left it anyway; otherwise undoes the move and throws. */
    private void settle(WriteTarget target, Failure refusal) {
        Key key = target.write().key();
        boolean gainedChildren = refusal.getCode() == ErrorCode.HAS_CHILDREN;
        if (!gainedChildren && refusal.getCode() != ErrorCode.VERSION_CONFLICT) {
            throw new KindredException(
                    refusal.getCode(),
                    "[" + key.id() + "] was written to its new shard, but may still be on its old one; repeat the write"
                            + " to complete the move: " + refusal.getReason());
        }
        if (shards.locate(List.of(key)).stream().allMatch(document -> document.shard() == target.shard())) {
            return;
        }
        if (Objects.requireNonNull(target.move()).fresh()) {
            WriteStamp written = target.write().result().getStamp();
            shards.write(List.of(target), WriteTarget::shard, own -> eviction(key, written), false);
        }
        throw gainedChildren ? hasChildren(key) : raced(key);
    }

    private static WavePlanner.Step withSource(WriteTarget target, @Nullable LocatedDocument source) {
        WriteTarget.Move move = Objects.requireNonNull(target.move());
        PendingWrite write = target.write();
        if (!write.request().hasUpdate()) {
            return target;
        }
        if (source == null || !source.stamp().equals(move.stale().getFirst().stamp())) {
            return new WavePlanner.Refusal(write, raced(write.key()).failure());
        }
        return new WriteTarget(
                write,
                target.shard(),
                target.routing(),
                target.requireParent(),
                new WriteTarget.Move(List.of(source), move.fresh()));
    }

    private List<LocatedDocument> reread(List<WriteTarget> moves, ReadDetail detail) {
        Map<Integer, List<Key>> keys = new HashMap<>();
        for (WriteTarget target : moves) {
            for (LocatedDocument document :
                    Objects.requireNonNull(target.move()).stale()) {
                keys.computeIfAbsent(document.shard(), added -> new ArrayList<>())
                        .add(document.key());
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
