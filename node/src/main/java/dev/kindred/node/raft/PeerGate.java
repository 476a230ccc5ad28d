package dev.kindred.node.raft;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.Status;

/**
 * Lets through the Raft port only what peers send to this very node.
 *
 * <p>Ratis does not check whom a request is for. A wiped node comes back under a new id at its old address, and would
 * otherwise be counted in a majority under both ids. Ratis also takes a snapshot notice for a group that is still
 * starting, before it has read its term and its vote.
 */
final class PeerGate implements ServerInterceptor {
    /** A leader repeats a snapshot notice as soon as it is answered, for as long as the transfer lasts. */
    private static final Duration NOTICE_DELAY = Duration.ofMillis(50);

    private final String nodeId;
    private final Map<RaftGroupId, GroupFolder> started = new ConcurrentHashMap<>();

    PeerGate(String nodeId) {
        this.nodeId = nodeId;
    }

    void admit(GroupFolder folder) {
        started.put(folder.groupId(), folder);
    }

    int admittedCount() {
        return started.size();
    }

    void shut(RaftGroupId group) {
        started.remove(group);
    }

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        if (!RaftServerProtocolServiceGrpc.SERVICE_NAME.equals(
                call.getMethodDescriptor().getServiceName())) {
            call.close(Status.UNIMPLEMENTED.withDescription("this port serves only Raft peers"), new Metadata());
            return new ServerCall.Listener<>() {};
        }
        return new SimpleForwardingServerCallListener<>(next.startCall(syncingVotes(call), headers)) {
            private boolean refused;

            @Override
            public void onMessage(Q request) {
                if (refused) {
                    return;
                }
                Status verdict = judge(request);
                refused = !verdict.isOk();
                if (refused) {
                    call.close(verdict, new Metadata());
                    return;
                }
                if (request instanceof InstallSnapshotRequestProto) {
                    Uninterruptibles.sleepUninterruptibly(NOTICE_DELAY);
                }
                super.onMessage(request);
            }

            @Override
            public void onHalfClose() {
                if (!refused) {
                    super.onHalfClose();
                }
            }
        };
    }

    /** A vote that a power cut could take back must not leave the node. */
    private <Q, A> ServerCall<Q, A> syncingVotes(ServerCall<Q, A> call) {
        return new SimpleForwardingServerCall<>(call) {
            @Override
            public void sendMessage(A reply) {
                if (reply instanceof RequestVoteReplyProto vote
                        && vote.getServerReply().getSuccess()) {
                    syncVote(RaftGroupId.valueOf(
                            vote.getServerReply().getRaftGroupId().getId()));
                }
                super.sendMessage(reply);
            }
        };
    }

    private void syncVote(RaftGroupId group) {
        try {
            GroupFolder folder = started.get(group);
            if (folder == null) {
                throw new IOException("the member has closed");
            }
            folder.syncVote();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Status judge(Object request) {
        RaftRpcRequestProto header = switch (request) {
            case AppendEntriesRequestProto append -> append.getServerRequest();
            case RequestVoteRequestProto vote -> vote.getServerRequest();
            case InstallSnapshotRequestProto notice -> notice.getServerRequest();
            case StartLeaderElectionRequestProto election -> election.getServerRequest();
            default -> RaftRpcRequestProto.getDefaultInstance();
        };
        if (!header.getReplyId().toStringUtf8().equals(nodeId)) {
            // As if nobody were here, so that the caller connects afresh: its peer may have moved to another address.
            return Status.UNAVAILABLE.withDescription("this address now belongs to node " + nodeId);
        }
        GroupFolder folder =
                started.get(RaftGroupId.valueOf(header.getRaftGroupId().getId()));
        boolean savesVote = request instanceof StartLeaderElectionRequestProto
                || (request instanceof RequestVoteRequestProto && !Quorum.isQuestion(header));
        return folder != null && !(savesVote && folder.isDiskFull())
                ? Status.OK
                : Status.NOT_FOUND.withDescription("node " + nodeId + " has no member that can take this request");
    }
}
