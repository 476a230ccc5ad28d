package dev.kindred.node.raft;

import java.io.IOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.jspecify.annotations.Nullable;

/**
 * Asks a majority of a group for their terms and the ends of their logs.
 *
 * <p>Ratis's own linearizable read is not safe: a leader that has been confirmed once at its commit index answers
 * later reads unconfirmed, even after it has been replaced. The question used here instead is a pre-vote for a
 * candidate that is no member, which every member refuses without changing anything.
 */
final class Quorum {
    private static final RaftPeerId NOBODY = RaftPeerId.valueOf("nobody");

    private final RaftServer.Division division;
    private final RatisServer server;
    private final Map<RaftPeerId, Coalescer<RequestVoteReplyProto>> questions = new ConcurrentHashMap<>();

    Quorum(RaftServer.Division division, RatisServer server) {
        this.division = division;
        this.server = server;
    }

    static boolean isQuestion(RaftRpcRequestProto header) {
        return header.getRequestorId().equals(NOBODY.toByteString());
    }

    /** Completes with true if, after this call, a majority was in no later term: so no later leader existed before it. */
    CompletableFuture<Boolean> confirmTerm(long term) {
        return poll(reply -> reply.getTerm() <= term).thenApply(Optional::isPresent);
    }

    /** An index that no entry committed before this call lies beyond. Empty if no majority answers. */
    CompletableFuture<Optional<Long>> commitBound() {
        TermIndex own = division.getRaftLog().getLastEntryTermIndex();
        long ownIndex = own == null ? division.getRaftLog().getLastCommittedIndex() : own.getIndex();
        return poll(reply -> true)
                .thenApply(majority -> majority.map(replies -> replies.stream()
                        .map(reply -> reply.getLastEntry().getIndex())
                        .reduce(ownIndex, Math::max)));
    }

    /**
     * Makes a leader step down if a majority has been silent. Ratis checks that only when it is idle or asked for a
     * vote, so a leader that is cut off and keeps getting writes would never notice.
     */
    void checkLeadership() {
        questionFor(division.getId()).request();
    }

    /** Tries the peers that have not been heard from, so that their connections are made afresh if they have failed. */
    void callAllBut(Collection<String> heardIds) {
        for (RaftPeerId peer : peersOf(division.getRaftConf())) {
            if (heardIds.contains(peer.toString())) {
                server.heardFrom(peer);
            } else {
                questionFor(peer).request();
            }
        }
    }

    private CompletableFuture<Optional<List<RequestVoteReplyProto>>> poll(Predicate<RequestVoteReplyProto> counts) {
        RaftConfiguration configuration = division.getRaftConf();
        List<RaftPeerId> peers = peersOf(configuration);
        Tally tally = new Tally(configuration, peers.size());
        for (RaftPeerId peer : peers) {
            var unused = questionFor(peer)
                    .next()
                    .whenComplete(
                            (reply, failure) -> tally.add(peer, failure == null && counts.test(reply) ? reply : null));
        }
        return tally.outcome;
    }

    private List<RaftPeerId> peersOf(RaftConfiguration configuration) {
        return configuration.getAllPeers().stream()
                .map(RaftPeer::getId)
                .filter(id -> !id.equals(division.getId()))
                .toList();
    }

    private Coalescer<RequestVoteReplyProto> questionFor(RaftPeerId peer) {
        return questions.computeIfAbsent(peer, unused -> new Coalescer<>(() -> ask(peer)));
    }

    private RequestVoteReplyProto ask(RaftPeerId peer) throws IOException {
        boolean self = peer.equals(division.getId());
        RequestVoteRequestProto question = RequestVoteRequestProto.newBuilder()
                .setServerRequest(RatisRequests.header(division, self ? peer : NOBODY, peer))
                .setPreVote(true)
                .setCandidateTerm(division.getInfo().getCurrentTerm())
                .build();
        if (self) {
            return division.getRaftServer().requestVote(question);
        }
        long calledNanos = System.nanoTime();
        try {
            RequestVoteReplyProto reply =
                    division.getRaftServer().getServerRpc().requestVote(question);
            server.heardFrom(peer);
            return reply;
        } catch (RuntimeException e) {
            Status.Code code = Status.fromThrowable(e).getCode();
            if (code == Status.Code.UNAVAILABLE || code == Status.Code.DEADLINE_EXCEEDED) {
                server.reconnect(peer, calledNanos);
            }
            throw e;
        }
    }

    /** The answers so far. While the members are changing, it takes a majority of the old ones and of the new. */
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
            Collection<RaftPeer> previous = configuration.getPreviousPeers();
            if (hasMajority(configuration.getCurrentPeers()) && (previous.isEmpty() || hasMajority(previous))) {
                outcome.complete(Optional.of(List.copyOf(replies.values())));
            } else if (outstanding == 0) {
                outcome.complete(Optional.empty());
            }
        }

        private boolean hasMajority(Collection<RaftPeer> members) {
            int agreeing = 0;
            for (RaftPeer member : members) {
                agreeing += member.getId().equals(division.getId()) || replies.containsKey(member.getId()) ? 1 : 0;
            }
            return agreeing > members.size() / 2;
        }
    }
}
