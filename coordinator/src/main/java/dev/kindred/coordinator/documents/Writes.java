package dev.kindred.coordinator.documents;

import com.google.common.collect.Lists;
import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.indices.IndexCreation;
import dev.kindred.proto.documents.DocumentRules;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.RefreshPolicy;
import dev.kindred.proto.v1.WriteResult;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.DocumentTarget;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import dev.kindred.runtime.time.BoundedWait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Takes the writes of a request to their indices, creating those that do not exist. */
final class Writes {

    private static final Duration COPIES_TIMEOUT = Duration.ofMinutes(1);

    private final Cluster cluster;
    private final KeyClaims claims;
    private final DocumentIds ids = new DocumentIds();
    private final RequestIds requestIds;

    Writes(Cluster cluster, KeyClaims claims, RequestIds requestIds) {
        this.cluster = cluster;
        this.claims = claims;
        this.requestIds = requestIds;
    }

    /** One result for each write, in order. */
    List<WriteResult> run(List<DocumentWrite> requests, RefreshPolicy refresh, int requiredCopies) {
        List<PendingWrite> writes = new ArrayList<>(requests.size());
        Map<String, Outcome<DocumentTarget>> targets = new HashMap<>();
        Map<String, IndexGroup> byIndex = new LinkedHashMap<>();
        for (DocumentWrite request : requests) {
            PendingWrite write = new PendingWrite(request);
            writes.add(write);
            try {
                DocumentRules.check(request);
                if (request.getIndex().getRequireId() && write.hasFreshId()) {
                    throw KindredException.illegalArgument("if [_id] is given, it must not be empty");
                }
                DocumentTarget target = targetOf(request, targets);
                write.resolve(resolve(request.getAddress(), target));
                byIndex.computeIfAbsent(
                                target.index().uuid(), uuid -> new IndexGroup(target.index(), new ArrayList<>()))
                        .writes
                        .add(write);
            } catch (KindredException e) {
                write.fail(e);
            }
        }
        Scatter.all(
                List.copyOf(byIndex.values()),
                group -> write(group, refresh != RefreshPolicy.REFRESH_LATER, requiredCopies));
        return Lists.transform(writes, PendingWrite::result);
    }

    private record IndexGroup(IndexMetadata index, List<PendingWrite> writes) {}

    private IndexGroup write(IndexGroup group, boolean refresh, int requiredCopies) {
        try {
            awaitCopies(group.index, requiredCopies);
            IndexMetadata index = WriteScanner.scan(group.writes, group.index, cluster);
            group.writes.removeIf(PendingWrite::isDone);
            new IndexWrites(new IndexShards(cluster, index, requestIds), refresh).run(group.writes, claims);
        } catch (KindredException e) {
            group.writes.stream().filter(write -> !write.isDone()).forEach(write -> write.fail(e));
        }
        return group;
    }

    private DocumentTarget targetOf(DocumentWrite write, Map<String, Outcome<DocumentTarget>> known) {
        String name = write.getAddress().getIndex();
        if (write.getRequireAlias() && !cluster.state().catalog().aliasNames().contains(name)) {
            throw new KindredException(
                    ErrorCode.INDEX_NOT_FOUND, "[require_alias] is set, and [" + name + "] is not an alias");
        }
        Outcome<DocumentTarget> outcome = known.get(name);
        if (outcome != null) {
            return outcome.orThrow();
        }

        Optional<DocumentTarget> existing = cluster.state().catalog().writeTarget(name);
        // A delete creates an index only to remember an external version.
        if (existing.isEmpty()
                && write.hasDelete()
                && (!write.hasCondition() || write.getCondition().hasLastWrite())) {
            throw Catalog.notFound(name);
        }
        try {
            outcome = new Outcome.Success<>(existing.orElseGet(() -> create(name)));
        } catch (KindredException e) {
            outcome = new Outcome.Failed<>(e);
        }
        known.put(name, outcome);
        return outcome.orThrow();
    }

    /** One copy needs no waiting for here, since every write waits for its shard's leader. */
    private void awaitCopies(IndexMetadata index, int required) {
        if (required == 0 || required == 1) {
            return;
        }
        Predicate<ClusterState> ready = state -> state.shardsOf(index).stream().allMatch(shard -> {
            long serving = shard.copies().stream()
                    .filter(copy -> copy.getServing() && state.isAlive(copy.getNodeId()))
                    .count();
            return serving >= (required > 0 ? required : IndexShards.wantedCopies(index, shard));
        });
        if (cluster.view().await(ready, BoundedWait.atMost(COPIES_TIMEOUT)).isEmpty()) {
            throw new KindredException(
                    ErrorCode.SHARD_UNAVAILABLE,
                    "[" + index.name()
                            + "] has fewer copies in service than [wait_for_active_shards] asks for; nothing was written");
        }
    }

    private DocumentTarget create(String name) {
        return IndexCreation.createIfAbsent(cluster, name, Mapping.getDefaultInstance())
                .catalog()
                .writeTarget(name)
                .orElseThrow(() -> Catalog.notFound(name));
    }

    private DocumentAddress resolve(DocumentAddress requested, DocumentTarget target) {
        DocumentAddress address = Addresses.resolve(requested, target);
        return address.getId().isEmpty() ? address.toBuilder().setId(ids.next()).build() : address;
    }
}
