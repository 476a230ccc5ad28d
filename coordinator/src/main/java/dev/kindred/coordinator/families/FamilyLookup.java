package dev.kindred.coordinator.families;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.cluster.Preference;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardFamiliesGrpc;
import dev.kindred.proto.internal.ShardFamilyRequest;
import dev.kindred.proto.internal.ShardFamilyResponse;
import dev.kindred.proto.v1.DocumentAddress;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.proto.v1.FamilyRequest;
import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.catalog.DocumentTarget;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.runtime.threads.Outcome;
import dev.kindred.runtime.threads.Scatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Asks for a family on every shard that could hold it. A family is never split, so one shard gives all of it. */
final class FamilyLookup {
    private FamilyLookup() {}

    static FamilyMember find(Cluster cluster, FamilyRequest request) {
        DocumentAddress address = request.getAddress();
        if (address.getId().isEmpty()) {
            throw KindredException.illegalArgument("a family needs the id of the document at its top");
        }
        Catalog catalog = cluster.state().catalog();
        DocumentTarget named = catalog.readTarget(address.getIndex());
        IndexMetadata index = named.index();
        IndexTarget target = catalog.resolve(address.getIndex()).getFirst();
        ShardFamilyRequest question = question(request, target);
        String routing = named.routing(address.getRouting().isEmpty() ? null : address.getRouting());
        List<Outcome<ShardFamilyResponse>> answers = Scatter.each(
                target.shards(routing == null ? List.of() : List.of(routing)),
                shard -> cluster.onAnyCopy(
                                shard,
                                Preference.ANY,
                                channel -> ShardFamiliesGrpc.newBlockingStub(channel)
                                        .readFamily(question.toBuilder()
                                                .setShard(shard.toRef())
                                                .build()))
                        .value());
        return onlyFamily(answers, address, index);
    }

    private static ShardFamilyRequest question(FamilyRequest request, IndexTarget target) {
        String type = target.index().schema().resolveType(request.getAddress().getType());
        ShardFamilyRequest.Builder question = ShardFamilyRequest.newBuilder()
                .setIndexVersion(target.index().version())
                .setFamily(request.toBuilder()
                        .setAddress(request.getAddress().toBuilder().setType(type)))
                .setNowEpochMillis(System.currentTimeMillis());
        Optional.ofNullable(target.filter()).ifPresent(question::setFilter);
        Optional.ofNullable(target.joinFilter()).ifPresent(question::setJoinFilter);
        return question.build();
    }

    private static FamilyMember onlyFamily(
            List<Outcome<ShardFamilyResponse>> answers, DocumentAddress address, IndexMetadata index) {
        List<FamilyMember> found = new ArrayList<>();
        // A failed shard fails the request only if no other shard has the document.
        KindredException absent = new KindredException(
                ErrorCode.DOCUMENT_NOT_FOUND, "document [" + address.getId() + "] is missing, or not refreshed yet");
        for (Outcome<ShardFamilyResponse> answer : answers) {
            switch (answer) {
                case Outcome.Success<ShardFamilyResponse> success -> {
                    if (success.value().hasFamily()
                            && hasNamedParent(success.value().getFamily(), address)) {
                        found.add(success.value().getFamily());
                    }
                }
                case Outcome.Failed<ShardFamilyResponse> failed -> absent = failed.failure();
            }
        }
        if (found.size() > 1) {
            List<String> routings = found.stream()
                    .map(FamilyMember::getAddress)
                    .map(copy -> copy.getRouting().isEmpty() ? copy.getId() : copy.getRouting())
                    .sorted()
                    .toList();
            String reason = "the id [" + address.getId() + "] is held under the routings " + routings
                    + "; name one with [routing]";
            throw new KindredException(ErrorCode.MISROUTED, reason).inIndex(index.name());
        }
        if (found.isEmpty()) {
            throw absent.inIndex(index.name());
        }
        return found.getFirst();
    }

    private static boolean hasNamedParent(FamilyMember member, DocumentAddress address) {
        return address.getParent().isEmpty()
                || address.getParent().equals(member.getAddress().getParent());
    }
}
