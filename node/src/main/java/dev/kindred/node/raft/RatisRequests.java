package dev.kindred.node.raft;

import dev.kindred.proto.internal.LogPart;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.proto.RaftProtos.RaftGroupIdProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.GroupManagementRequest;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/** Requests to the Ratis server in this process, which need no client and no connection. */
final class RatisRequests {
    private static final ClientId CLIENT = ClientId.randomId();
    private static final AtomicLong CALLS = new AtomicLong();

    private RatisRequests() {}

    static GroupManagementRequest add(RaftPeerId self, RaftGroupId group, List<Member> founders) {
        var members = org.apache.ratis.protocol.RaftGroup.valueOf(group, peers(founders));
        return GroupManagementRequest.newAdd(CLIENT, self, CALLS.incrementAndGet(), members, false);
    }

    static GroupManagementRequest remove(RaftPeerId self, RaftGroupId group) {
        return GroupManagementRequest.newRemove(CLIENT, self, CALLS.incrementAndGet(), group, false, false);
    }

    static RaftClientRequest write(RaftServer.Division division, LogPart part) {
        Message message = Message.valueOf(UnsafeByteOperations.unsafeWrap(part.toByteArray()));
        return RaftClientRequest.newBuilder()
                .setClientId(CLIENT)
                .setServerId(division.getId())
                .setGroupId(groupOf(division))
                .setCallId(CALLS.incrementAndGet())
                .setType(RaftClientRequest.writeRequestType())
                .setMessage(message)
                .build();
    }

    static SetConfigurationRequest setMembers(RaftServer.Division division, List<Member> members) {
        return new SetConfigurationRequest(
                CLIENT, division.getId(), groupOf(division), CALLS.incrementAndGet(), peers(members));
    }

    static TransferLeadershipRequest transfer(RaftServer.Division division, String nodeId, Duration timeout) {
        return new TransferLeadershipRequest(
                CLIENT,
                division.getId(),
                groupOf(division),
                CALLS.incrementAndGet(),
                RaftPeerId.valueOf(nodeId),
                timeout.toMillis());
    }

    static RaftRpcRequestProto header(RaftServer.Division division, RaftPeerId sender, RaftPeerId addressee) {
        return RaftRpcRequestProto.newBuilder()
                .setRequestorId(sender.toByteString())
                .setReplyId(addressee.toByteString())
                .setRaftGroupId(
                        RaftGroupIdProto.newBuilder().setId(groupOf(division).toByteString()))
                .build();
    }

    private static RaftGroupId groupOf(RaftServer.Division division) {
        return division.getMemberId().getGroupId();
    }

    private static List<RaftPeer> peers(List<Member> members) {
        return members.stream().map(PeerAddresses::toPeer).toList();
    }
}
