package dev.kindred.node.raft;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * Lets through the Raft port only what peers send to this very node, and lets out only answers that are on disk.
 *
 * <p>Ratis does not check whom a request is for. A wiped node comes back under a new id at its old address, and would
 * otherwise be counted in a majority under both ids. Ratis also takes a snapshot notice for a group that is still
 * starting, before it has read its term and its vote.
 */
final class PeerGate implements ServerInterceptor {
    /** A leader repeats a snapshot notice as soon as it is answered, for as long as the transfer lasts. */
    private static final Duration NOTICE_DELAY = Duration.ofMillis(50);

    private final String nodeId;
    private final NodeLiveness liveness;
    private final Map<RaftGroupId, MemberGuard> started = new ConcurrentHashMap<>();
    private volatile boolean closed;

    PeerGate(String nodeId, NodeLiveness liveness) {
        this.liveness = liveness;
        this.nodeId = nodeId;
    }

    void admit(MemberGuard member) {
        started.put(member.folder().groupId(), member);
    }

    /** A live view. */
    Collection<MemberGuard> admitted() {
        return started.values();
    }

    /** Refuses everything from now on, heartbeats too. */
    void close() {
        closed = true;
    }

    boolean isClosed() {
        return closed;
    }

    void shut(RaftGroupId group) {
        started.remove(group);
    }

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        if (closed) {
            call.close(Status.UNAVAILABLE.withDescription("node " + nodeId + " has stopped"), new Metadata());
            return new ServerCall.Listener<>() {};
        }
        String service = call.getMethodDescriptor().getServiceName();
        if (HeartbeatService.NAME.equals(service)) {
            return next.startCall(call, headers);
        }
        if (!RaftServerProtocolServiceGrpc.SERVICE_NAME.equals(service)) {
            call.close(Status.UNIMPLEMENTED.withDescription("this port serves only Raft peers"), new Metadata());
            return new ServerCall.Listener<>() {};
        }
        GuardedCall<Q, A> guarded = new GuardedCall<>(call);
        return new Requests<>(next.startCall(guarded, headers), guarded);
    }

    private static RaftRpcRequestProto headerOf(Object request) {
        return switch (request) {
            case AppendEntriesRequestProto append -> append.getServerRequest();
            case RequestVoteRequestProto vote -> vote.getServerRequest();
            case InstallSnapshotRequestProto notice -> notice.getServerRequest();
            case StartLeaderElectionRequestProto election -> election.getServerRequest();
            default -> RaftRpcRequestProto.getDefaultInstance();
        };
    }

    /** The requests of one call, which are all for one group. */
    private final class Requests<Q> extends SimpleForwardingServerCallListener<Q> {
        private final GuardedCall<Q, ?> call;

        /** Ratis handles a vote when its call is half closed, and an append when it arrives. */
        private boolean savesVote;

        Requests(ServerCall.Listener<Q> ratis, GuardedCall<Q, ?> call) {
            super(ratis);
            this.call = call;
        }

        @Override
        public void onMessage(Q request) {
            RaftRpcRequestProto header = headerOf(request);
            savesVote = request instanceof StartLeaderElectionRequestProto
                    || (request instanceof RequestVoteRequestProto && !MajorityProbe.isQuestion(header));
            liveness.heard(header.getRequestorId().toStringUtf8());
            Status verdict = judge(header);
            if (!verdict.isOk()) {
                call.close(verdict, new Metadata());
            } else if (request instanceof AppendEntriesRequestProto) {
                inTurn(() -> super.onMessage(request));
            } else if (request instanceof InstallSnapshotRequestProto) {
                Uninterruptibles.sleepUninterruptibly(NOTICE_DELAY);
                inTurn(() -> super.onMessage(request));
            } else {
                if (savesVote) {
                    requireNonNull(call.member).noteCandidate(RaftPeerId.valueOf(header.getRequestorId()));
                }
                super.onMessage(request);
            }
        }

        @Override
        public void onHalfClose() {
            if (savesVote) {
                inTurn(super::onHalfClose);
            } else if (!call.closed) {
                super.onHalfClose();
            }
        }

        private Status judge(RaftRpcRequestProto header) {
            if (!header.getReplyId().toStringUtf8().equals(nodeId)) {
                // As if nobody were here, so that the caller connects afresh: its peer may have moved to another
                // address.
                return Status.UNAVAILABLE.withDescription("this address now belongs to node " + nodeId);
            }
            MemberGuard member =
                    started.get(RaftGroupId.valueOf(header.getRaftGroupId().getId()));
            if (call.member == null) {
                call.member = member;
            }
            // A member that has restarted must not answer for what its last run was sent.
            return member != null
                            && member.equals(call.member)
                            && !(savesVote && member.folder().isDiskFull())
                    ? Status.OK
                    : Status.NOT_FOUND.withDescription("node " + nodeId + " has no member that can take this request");
        }

        private void inTurn(Runnable request) {
            if (!call.closed && !requireNonNull(call.member).inTurn(request)) {
                call.close(Status.ABORTED.withDescription("the member on node " + nodeId + " is busy"), new Metadata());
            }
        }
    }

    /** A vote or a confirmation that a power cut could take back must not leave the node. */
    private static final class GuardedCall<Q, A> extends SimpleForwardingServerCall<Q, A> {
        volatile @Nullable MemberGuard member;
        volatile boolean closed;

        GuardedCall(ServerCall<Q, A> call) {
            super(call);
        }

        @Override
        public void sendMessage(A reply) {
            try {
                if (reply instanceof RequestVoteReplyProto vote
                        && vote.getServerReply().getSuccess()) {
                    requireNonNull(member).noteVote();
                    requireNonNull(member).folder().syncVote();
                } else if (reply instanceof AppendEntriesReplyProto append
                        && append.getServerReply().getSuccess()) {
                    requireNonNull(member).awaitSynced(append.getMatchIndex());
                }
                sendUnlessClosed(reply);
            } catch (IOException e) {
                close(Status.ABORTED.withDescription(e.getMessage()), new Metadata());
            }
        }

        /** The gate and Ratis close a call from different threads, and gRPC allows neither that nor a second close. */
        @Override
        public synchronized void close(Status status, Metadata trailers) {
            if (!closed) {
                closed = true;
                super.close(status, trailers);
            }
        }

        private synchronized void sendUnlessClosed(A reply) {
            if (!closed) {
                super.sendMessage(reply);
            }
        }

        @Override
        public synchronized void sendHeaders(Metadata headers) {
            if (!closed) {
                super.sendHeaders(headers);
            }
        }
    }
}
