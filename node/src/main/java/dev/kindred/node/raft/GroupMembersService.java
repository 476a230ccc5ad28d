package dev.kindred.node.raft;

import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.internal.GroupMembersGrpc;
import dev.kindred.proto.internal.MemberProgress;
import dev.kindred.proto.internal.MemberProgressRequest;
import io.grpc.stub.StreamObserver;
import java.util.function.Function;

/** Tells the other members of a group how far this node's member has come. */
final class GroupMembersService extends GroupMembersGrpc.GroupMembersImplBase {
    private final Function<String, RaftGroup<?>> groups;

    GroupMembersService(Function<String, RaftGroup<?>> groups) {
        this.groups = groups;
    }

    @Override
    public void progress(MemberProgressRequest request, StreamObserver<MemberProgress> observer) {
        Replies.reply(observer, groups.apply(request.getGroup()).progress());
    }
}
