package dev.kindred.node.data;

import dev.kindred.node.membership.Pulse;
import dev.kindred.proto.calls.Replies;
import dev.kindred.proto.internal.DigestMark;
import dev.kindred.proto.internal.DigestQuestion;
import dev.kindred.proto.internal.DigestsRequest;
import dev.kindred.proto.internal.DigestsResponse;
import dev.kindred.proto.internal.ShardDigestsGrpc;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.runtime.threads.Scatter;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Compares the digests of this node's copies with those of their peers, and has a copy that differs rebuilt. Each copy
 * judges only itself. A round costs one call to each peer, and nothing while no copy applies anything.
 */
final class DigestComparison extends ShardDigestsGrpc.ShardDigestsImplBase implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofSeconds(1);
    private static final long TIMEOUT_MILLIS = 2_000;

    /** A peer's latest mark, and those of the blocks before it. */
    private static final int MARKS_IN_AN_ANSWER = 3;

    private final ClusterContext clusterContext;
    private final Copies copies;
    private final Pulse pulse = new Pulse("digests", INTERVAL, this::compare);

    /** The last mark of each copy that its peers have confirmed. */
    private final Map<ShardId, DigestMark> confirmed = new HashMap<>();

    /** @param peerMarks filled in as the peers answer */
    private record Check(
            ShardCopy copy, AppliedDigest digest, List<DigestMark> marks, Map<String, List<DigestMark>> peerMarks) {}

    DigestComparison(ClusterContext clusterContext, Copies copies) {
        this.clusterContext = clusterContext;
        this.copies = copies;
    }

    void start() {
        pulse.start();
    }

    @Override
    public void read(DigestsRequest request, StreamObserver<DigestsResponse> observer) {
        DigestsResponse.Builder response = DigestsResponse.newBuilder();
        for (DigestQuestion question : request.getQuestionsList()) {
            response.addAnswersBuilder()
                    .addAllMarks(copies.find(ShardId.of(question.getShard()))
                            .flatMap(ShardCopy::digest)
                            .map(digest -> digest.upTo(question.getMaxLogIndex(), MARKS_IN_AN_ANSWER))
                            .orElse(List.of()));
        }
        Replies.reply(observer, response.build());
    }

    @Override
    public void close() {
        pulse.close();
    }

    private void compare() {
        confirmed.keySet().removeIf(id -> copies.find(id).isEmpty());
        List<Check> checks =
                copies.shards().stream().flatMap(copy -> checkOf(copy).stream()).toList();
        Map<String, List<Check>> byPeer = new HashMap<>();
        checks.forEach(check -> check.peerMarks()
                .keySet()
                .forEach(peer -> byPeer.computeIfAbsent(peer, unused -> new ArrayList<>())
                        .add(check)));
        Scatter.each(List.copyOf(byPeer.entrySet()), peer -> ask(peer.getKey(), peer.getValue()));
        checks.forEach(this::judge);
    }

    /** Empty if the copy has no peer, or has applied nothing since it was last confirmed. */
    private Optional<Check> checkOf(ShardCopy copy) {
        AppliedDigest digest = copy.digest().orElse(null);
        if (digest == null
                || digest.latest()
                        .filter(mark -> !mark.equals(confirmed.get(copy.id())))
                        .isEmpty()) {
            return Optional.empty();
        }
        Map<String, List<DigestMark>> peers = new ConcurrentHashMap<>();
        copy.group().raft().members().forEach(member -> peers.put(member.id(), List.of()));
        return peers.remove(clusterContext.nodeId()) == null || peers.isEmpty()
                ? Optional.empty()
                : Optional.of(new Check(copy, digest, digest.upTo(Long.MAX_VALUE, Integer.MAX_VALUE), peers));
    }

    private DigestsResponse ask(String peerId, List<Check> checks) {
        DigestsRequest.Builder request = DigestsRequest.newBuilder();
        checks.forEach(check -> request.addQuestionsBuilder()
                .setShard(check.copy().id().toRef())
                .setMaxLogIndex(check.marks().getFirst().getLogIndex()));
        DigestsResponse response = ShardDigestsGrpc.newBlockingStub(clusterContext.channel(peerId))
                .withDeadlineAfter(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS)
                .read(request.build());
        for (int i = 0; i < checks.size(); i++) {
            checks.get(i).peerMarks().put(peerId, response.getAnswers(i).getMarksList());
        }
        return response;
    }

    private void judge(Check check) {
        ShardCopy copy = check.copy();
        DigestMark latest = check.marks().getFirst();
        DigestVerdict verdict = DigestVerdict.of(
                check.marks(), check.peerMarks(), copy.group().raft().leaderId().orElse(null));
        if (verdict.kind() == DigestVerdict.Kind.DIFFERS) {
            copy.differs(check.digest(), verdict.logIndex());
        } else if (verdict.logIndex() == latest.getLogIndex()) {
            confirmed.put(copy.id(), latest);
        }
    }
}
