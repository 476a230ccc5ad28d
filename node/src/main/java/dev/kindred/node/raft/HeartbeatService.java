package dev.kindred.node.raft;

import dev.kindred.proto.internal.Heartbeat;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collection;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;
import org.apache.ratis.thirdparty.io.grpc.ServerServiceDefinition;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.stub.ServerCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;

/**
 * Answers other nodes' heartbeats. It is on the Raft port, so that a heartbeat takes the way that entries take, and is
 * written out by hand because that port speaks Ratis's own copy of gRPC. It takes no lock and touches no disk.
 */
final class HeartbeatService {
    static final String NAME = "kindred.internal.Heartbeats";

    static final MethodDescriptor<Heartbeat, Heartbeat> BEAT = MethodDescriptor.newBuilder(new Wire(), new Wire())
            .setType(MethodDescriptor.MethodType.BIDI_STREAMING)
            .setFullMethodName(MethodDescriptor.generateFullMethodName(NAME, "Beat"))
            .build();

    private HeartbeatService() {}

    static ServerServiceDefinition of(String nodeId, PeerGate gate) {
        return ServerServiceDefinition.builder(NAME)
                .addMethod(BEAT, ServerCalls.asyncBidiStreamingCall(answers -> new Questions(nodeId, gate, answers)))
                .build();
    }

    /** How a heartbeat names a group. */
    static long keyOf(RaftGroupId group) {
        return group.getUuid().getMostSignificantBits();
    }

    private static Heartbeat describe(String nodeId, Collection<MemberGuard> members) {
        Heartbeat.Builder heartbeat = Heartbeat.newBuilder().setNodeId(nodeId);
        for (MemberGuard member : members) {
            long key = keyOf(member.folder().groupId());
            heartbeat.addOpenGroups(key);
            if (member.leads()) {
                heartbeat.addLedGroups(key);
            }
        }
        return heartbeat.build();
    }

    /** Each is answered in turn, until the node stops. */
    private record Questions(String nodeId, PeerGate gate, StreamObserver<Heartbeat> answers)
            implements StreamObserver<Heartbeat> {
        @Override
        public void onNext(Heartbeat question) {
            if (gate.isClosed()) {
                answers.onError(Status.UNAVAILABLE.asException());
            } else {
                answers.onNext(describe(nodeId, gate.admitted()));
            }
        }

        @Override
        public void onError(Throwable peerHasGone) {}

        @Override
        public void onCompleted() {
            answers.onCompleted();
        }
    }

    private static final class Wire implements MethodDescriptor.Marshaller<Heartbeat> {
        @Override
        public InputStream stream(Heartbeat message) {
            return message.toByteString().newInput();
        }

        @Override
        public Heartbeat parse(InputStream message) {
            try {
                return Heartbeat.parseFrom(message.readAllBytes());
            } catch (IOException e) {
                throw Status.INTERNAL.withCause(e).asRuntimeException();
            }
        }
    }
}
