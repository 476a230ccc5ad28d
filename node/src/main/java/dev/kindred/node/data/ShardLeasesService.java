package dev.kindred.node.data;

import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.internal.LeaseGrant;
import dev.kindred.proto.internal.LeaseRequest;
import dev.kindred.proto.internal.ShardLeasesGrpc;
import dev.kindred.proto.internal.ShowRequest;
import dev.kindred.proto.internal.ShowResponse;
import dev.kindred.routing.state.GroupId;
import io.grpc.stub.StreamObserver;

/** The calls by which a group's copies agree on what searches must show. */
final class ShardLeasesService extends ShardLeasesGrpc.ShardLeasesImplBase {
    private final Copies copies;

    ShardLeasesService(Copies copies) {
        this.copies = copies;
    }

    @Override
    public void grant(LeaseRequest request, StreamObserver<LeaseGrant> observer) {
        Replies.reply(
                observer,
                copies.require(GroupId.of(request.getShard())).grants().grant(request));
    }

    @Override
    public void show(ShowRequest request, StreamObserver<ShowResponse> observer) {
        copies.require(GroupId.of(request.getShard())).show(request.getLogIndex());
        Replies.reply(observer, ShowResponse.getDefaultInstance());
    }
}
