package dev.kindred.coordinator.documents;

import dev.kindred.proto.internal.FoundDocument;
import dev.kindred.proto.v1.DeletePolicy;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Failure;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.routing.catalog.IndexMetadata;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Shards as maps, which carry out a wave as {@link IndexWrites}, {@link Moves} and the engine do. */
final class ModelShards implements DocumentLocator {
    private final IndexMetadata index;
    private final DeletePolicy onDelete;
    private final List<Map<String, Stored>> shards;

    /** @param writtenBy the source of the last write, which names it */
    record Stored(String relation, String parentId, String routing, String writtenBy) {}

    ModelShards(IndexMetadata index, DeletePolicy onDelete) {
        this.index = index;
        this.onDelete = onDelete;
        this.shards = Stream.<Map<String, Stored>>generate(TreeMap::new)
                .limit(index.shardCount())
                .toList();
    }

    List<Map<String, Stored>> contents() {
        return shards;
    }

    @Override
    public IndexMetadata index() {
        return index;
    }

    @Override
    public boolean hasLeader(int shard) {
        return true;
    }

    @Override
    public Located tryLocate(Map<Integer, ? extends Collection<Key>> keysByShard) {
        List<LocatedDocument> found = new ArrayList<>();
        keysByShard.forEach((shard, keys) -> keys.forEach(key -> {
            Stored stored = shards.get(shard).get(key.id());
            if (stored != null) {
                found.add(new LocatedDocument(
                        key,
                        shard,
                        FoundDocument.newBuilder()
                                .setRelation(stored.relation)
                                .setRouting(stored.routing)
                                .build()));
            }
        }));
        return new Located(found, null);
    }

    /** Gives the writes their results, and returns how many were taken. */
    int carryOut(List<WavePlanner.Step> wave) {
        List<WriteTarget> targets = new ArrayList<>();
        int taken = 0;
        for (WavePlanner.Step step : wave) {
            if (step instanceof WavePlanner.Refusal refusal) {
                refusal.write().fail(refusal.cause());
            } else if (step instanceof WriteTarget target) {
                if (staleOf(target).stream().noneMatch(this::hasChildren)) {
                    targets.add(target);
                } else if (targets.isEmpty()) {
                    fail(target, ErrorCode.HAS_CHILDREN);
                } else {
                    break;
                }
            }
            taken++;
        }
        targets.forEach(this::apply);
        targets.stream().filter(target -> !target.write().result().hasFailure()).forEach(this::completeMove);
        return taken;
    }

    private void apply(WriteTarget target) {
        PendingWrite write = target.write();
        Map<String, Stored> shard = shards.get(target.shard());
        Stored before = shard.get(write.key().id());
        boolean exists = before != null || target.move() != null;
        boolean updates = write.request().hasUpdate() && exists;
        DeclaredRelation declared = updates ? write.changed() : write.whole();
        if (!exists && !write.mayCreate()) {
            fail(target, ErrorCode.DOCUMENT_NOT_FOUND);
        } else if (write.request().hasDelete()) {
            delete(target);
        } else if (target.requireParent() && !shard.containsKey(declared.parentId())) {
            fail(target, ErrorCode.ROUTING_MISSING);
        } else if (before != null && write.request().getIndex().getCreateOnly()) {
            fail(target, ErrorCode.VERSION_CONFLICT);
        } else {
            boolean inherits = updates && before != null;
            String source = write.request()
                    .getIndex()
                    .getSource()
                    .concat(write.request().getUpdate().getDoc())
                    .toStringUtf8();
            shard.put(
                    write.key().id(),
                    new Stored(
                            inherits ? before.relation : declared.relation(),
                            declared.hasParent() ? declared.parentId() : inherits ? before.parentId : "",
                            inherits && target.routing().isEmpty() ? before.routing : target.routing(),
                            source));
            write.finish(WriteResult.getDefaultInstance());
        }
    }

    private void delete(WriteTarget target) {
        Map<String, Stored> shard = shards.get(target.shard());
        String id = target.write().key().id();
        if (onDelete == DeletePolicy.DELETE_POLICY_RESTRICT
                && !childrenOf(shard, id).isEmpty()) {
            fail(target, ErrorCode.HAS_CHILDREN);
        } else {
            remove(shard, id);
            target.write().finish(WriteResult.getDefaultInstance());
        }
    }

    private void remove(Map<String, Stored> shard, String id) {
        shard.remove(id);
        if (onDelete == DeletePolicy.DELETE_POLICY_CASCADE) {
            childrenOf(shard, id).forEach(child -> remove(shard, child));
        }
    }

    private void completeMove(WriteTarget target) {
        for (LocatedDocument stale : staleOf(target)) {
            if (hasChildren(stale)) {
                fail(target, ErrorCode.HAS_CHILDREN);
            } else {
                shards.get(stale.shard()).remove(stale.key().id());
            }
        }
    }

    private boolean hasChildren(LocatedDocument document) {
        return !childrenOf(shards.get(document.shard()), document.key().id()).isEmpty();
    }

    private static List<String> childrenOf(Map<String, Stored> shard, String id) {
        return shard.keySet().stream()
                .filter(child -> shard.get(child).parentId.equals(id))
                .toList();
    }

    private static List<LocatedDocument> staleOf(WriteTarget target) {
        return target.move() == null ? List.of() : target.move().stale();
    }

    private static void fail(WriteTarget target, ErrorCode code) {
        target.write().fail(Failure.newBuilder().setCode(code).build());
    }
}
