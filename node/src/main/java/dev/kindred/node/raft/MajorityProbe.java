package dev.kindred.node.raft;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.TermIndexProto;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.impl.RoleControl;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * Asks a majority of a group for their terms and the ends of their logs.
 *
 * <p>Ratis's own linearizable read is not safe: a leader that has been confirmed once at its commit index answers
 * later reads unconfirmed, even after it has been replaced. The question used here instead is a pre-vote for a
 * candidate that is no member, which every member refuses without changing anything.
 */
final class MajorityProbe {
    private static final RaftPeerId NOBODY = RaftPeerId.valueOf("nobody");

    private final RaftServer.Division division;
    private final RatisServer server;
    private final NodeLiveness liveness;
    private final Map<RaftPeerId, Coalescer<RequestVoteReplyProto>> questions = new ConcurrentHashMap<>();
    private final Map<RaftPeerId, Coalescer<RequestVoteReplyProto>> preVotes = new ConcurrentHashMap<>();

    MajorityProbe(RaftServer.Division division, RatisServer server, NodeLiveness liveness) {
        this.division = division;
        this.server = server;
        this.liveness = liveness;
    }

    static boolean isQuestion(RaftRpcRequestProto header) {
        return header.getRequestorId().equals(NOBODY.toByteString());
    }

    /** Completes with true if, after this call, a majority was in no later term: so no later leader existed before it. */
    CompletableFuture<Boolean> confirmTerm(long term) {
        return poll(liveness::isLost, this::questionFor, reply -> reply.getTerm() <= term)
                .thenApply(Optional::isPresent);
    }

    /** An index that no entry committed before this call lies beyond. Empty if no majority answers. */
    CompletableFuture<Optional<Long>> commitBound() {
        long ownIndex = lastEntry().map(TermIndex::getIndex).orElse(RaftLog.INVALID_LOG_INDEX);
        return poll(liveness::isLost, this::questionFor, reply -> true)
                .thenApply(majority -> majority.map(replies -> replies.stream()
                        .map(reply -> reply.getLastEntry().getIndex())
                        .reduce(ownIndex, Math::max)));
    }

    /** Completes with true if a majority would vote for this member. It changes nothing on any of them. */
    CompletableFuture<Boolean> preVote() {
        return poll(
                        liveness::isDown,
                        this::preVoteOf,
                        reply -> reply.getServerReply().getSuccess())
                .thenApply(Optional::isPresent);
    }

    /** Whether this member and some others are a majority. While the members are changing, of the old ones and of the new. */
    boolean isMajorityWith(Set<RaftPeerId> others) {
        return isMajorityWith(others, division.getRaftConf());
    }

    /** Tries the connection to a peer, so that it is made afresh if it has failed. */
    void probe(RaftPeerId peer) {
        questionFor(peer).request();
    }

    void heardFrom(RaftPeerId peer, long agoMillis) {
        server.heardFrom(peer, liveness.clock().nanos() - TimeUnit.MILLISECONDS.toNanos(agoMillis));
    }

    private boolean isMajorityWith(Set<RaftPeerId> others, RaftConfiguration configuration) {
        Predicate<Collection<RaftPeer>> holds = members -> members.stream()
                        .filter(member -> member.getId().equals(division.getId()) || others.contains(member.getId()))
                        .count()
                > members.size() / 2;
        return holds.test(configuration.getCurrentPeers())
                && (configuration.getPreviousPeers().isEmpty() || holds.test(configuration.getPreviousPeers()));
    }

    private CompletableFuture<Optional<List<RequestVoteReplyProto>>> poll(
            Predicate<String> passedOver,
            Function<RaftPeerId, Coalescer<RequestVoteReplyProto>> question,
            Predicate<RequestVoteReplyProto> counts) {
        RaftConfiguration configuration = division.getRaftConf();
        List<RaftPeerId> peers = configuration.getAllPeers().stream()
                .map(RaftPeer::getId)
                .filter(id -> !id.equals(division.getId()) && !passedOver.test(id.toString()))
                .toList();
        Tally tally = new Tally(configuration, peers.size());
        for (RaftPeerId peer : peers) {
            var unused = question.apply(peer)
                    .next()
                    .whenComplete(
                            (reply, failure) -> tally.add(peer, failure == null && counts.test(reply) ? reply : null));
        }
        return tally.outcome;
    }

    private Coalescer<RequestVoteReplyProto> questionFor(RaftPeerId peer) {
        return questions.computeIfAbsent(peer, unused -> new Coalescer<>(() -> ask(peer, NOBODY)));
    }

    private Coalescer<RequestVoteReplyProto> preVoteOf(RaftPeerId peer) {
        return preVotes.computeIfAbsent(peer, unused -> new Coalescer<>(() -> ask(peer, division.getId())));
    }

    private RequestVoteReplyProto ask(RaftPeerId peer, RaftPeerId candidate) throws IOException {
        RequestVoteRequestProto question = RequestVoteRequestProto.newBuilder()
                .setServerRequest(RatisRequests.header(division, candidate, peer))
                .setPreVote(true)
                .setCandidateTerm(division.getInfo().getCurrentTerm())
                .setCandidateLastEntry(lastEntry().map(TermIndex::toProto).orElse(TermIndexProto.getDefaultInstance()))
                .build();
        long calledNanos = liveness.clock().nanos();
        try {
            RequestVoteReplyProto reply =
                    division.getRaftServer().getServerRpc().requestVote(question);
            heardFrom(peer, 0);
            return reply;
        } catch (RuntimeException e) {
            Status.Code code = Status.fromThrowable(e).getCode();
            if (code == Status.Code.UNAVAILABLE || code == Status.Code.DEADLINE_EXCEEDED) {
                server.reconnect(peer, calledNanos);
            }
            throw e;
        }
    }

    private Optional<TermIndex> lastEntry() {
        return new RoleControl(division).lastEntry();
    }

    /** The answers so far. */
    private final class Tally {
        private final CompletableFuture<Optional<List<RequestVoteReplyProto>>> outcome = new CompletableFuture<>();
        private final Map<RaftPeerId, RequestVoteReplyProto> replies = new HashMap<>();
        private final RaftConfiguration configuration;
        private int outstanding;

        Tally(RaftConfiguration configuration, int outstanding) {
            this.configuration = configuration;
            this.outstanding = outstanding;
            decide();
        }

        synchronized void add(RaftPeerId peer, @Nullable RequestVoteReplyProto reply) {
            if (reply != null) {
                replies.put(peer, reply);
            }
            outstanding--;
            decide();
        }

        private void decide() {
            if (isMajorityWith(replies.keySet(), configuration)) {
                outcome.complete(Optional.of(List.copyOf(replies.values())));
            } else if (outstanding == 0) {
                outcome.complete(Optional.empty());
            }
        }
    }
}
