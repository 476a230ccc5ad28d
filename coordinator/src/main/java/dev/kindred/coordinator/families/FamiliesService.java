package dev.kindred.coordinator.families;

import dev.kindred.coordinator.cluster.Cluster;
import dev.kindred.coordinator.memory.AnswerMemory;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.FamiliesGrpc;
import dev.kindred.proto.v1.FamilyMember;
import dev.kindred.proto.v1.FamilyRequest;
import dev.kindred.proto.v1.JoinCheckRequest;
import dev.kindred.proto.v1.JoinCheckResponse;
import dev.kindred.routing.catalog.IndexMetadata;
import io.grpc.stub.StreamObserver;

/** The public Families service. */
public final class FamiliesService extends FamiliesGrpc.FamiliesImplBase {
    /** Each generation nests two messages, and protobuf parsers stop at a hundred. */
    private static final int MAX_DEPTH = 32;

    private static final int DEFAULT_SIZE = 10;
    private static final int MAX_CHILDREN = 10_000;
    private static final int MAX_SAMPLE_SIZE = 1_000;

    private final Cluster cluster;
    private final AnswerMemory memory;

    public FamiliesService(Cluster cluster, AnswerMemory memory) {
        this.memory = memory;
        this.cluster = cluster;
    }

    @Override
    public void getFamily(FamilyRequest request, StreamObserver<FamilyMember> observer) {
        FamilyRequest complete = request.toBuilder()
                .setDepth(within(request.hasDepth() ? request.getDepth() : MAX_DEPTH, MAX_DEPTH, "depth"))
                .setSize(within(request.hasSize() ? request.getSize() : DEFAULT_SIZE, MAX_CHILDREN, "size"))
                .build();
        try (AnswerMemory.Lease lease = memory.lease()) {
            Replies.reply(observer, lease.holdAnswer(FamilyLookup.find(cluster, complete)));
        }
    }

    @Override
    public void checkJoins(JoinCheckRequest request, StreamObserver<JoinCheckResponse> observer) {
        int sampleSize =
                within(request.hasSampleSize() ? request.getSampleSize() : DEFAULT_SIZE, MAX_SAMPLE_SIZE, "size");
        IndexMetadata index =
                cluster.state().catalog().readTarget(request.getIndex()).index();
        Replies.reply(observer, new JoinCheck(cluster, index, sampleSize).run());
    }

    private static int within(int value, int max, String name) {
        if (value < 0 || value > max) {
            throw new KindredException(
                    value < 0 ? ErrorCode.ILLEGAL_ARGUMENT : ErrorCode.LIMIT_EXCEEDED,
                    "[%s] must be between 0 and %d, but is %d".formatted(name, max, value));
        }
        return value;
    }
}
