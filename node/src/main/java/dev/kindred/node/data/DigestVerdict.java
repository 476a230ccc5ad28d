package dev.kindred.node.data;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.kindred.proto.internal.DigestMark;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a copy learns from comparing its digest with those of its peers. */
record DigestVerdict(Kind kind, long logIndex) {
    static final DigestVerdict UNDECIDED = new DigestVerdict(Kind.UNDECIDED, -1);

    enum Kind {
        AGREES,
        DIFFERS,

        /** Too few peers have a mark at an entry where this copy has one. */
        UNDECIDED
    }

    /**
     * Judges at the newest entry that allows it. A majority is right. If every member has answered and there is none,
     * as between two copies, the leader is right, since clients were given its results.
     *
     * @param own the newest first
     * @param peers the marks of every other member, by node id; none for a member that did not answer
     * @param leaderId not among the peers if this copy leads; null if no leader is known
     */
    static DigestVerdict of(List<DigestMark> own, Map<String, List<DigestMark>> peers, @Nullable String leaderId) {
        int majority = (peers.size() + 1) / 2 + 1;
        for (DigestMark mark : own) {
            Map<String, Long> theirs = new HashMap<>();
            peers.forEach((nodeId, marks) -> marks.stream()
                    .filter(other -> other.getLogIndex() == mark.getLogIndex())
                    .forEach(other -> theirs.put(nodeId, other.getDigest())));
            Multiset<Long> votes = HashMultiset.create(theirs.values());
            votes.add(mark.getDigest());
            Long right = votes.elementSet().stream()
                    .filter(digest -> votes.count(digest) >= majority)
                    .findFirst()
                    .orElse(null);
            if (right == null && leaderId != null && theirs.size() == peers.size()) {
                right = theirs.getOrDefault(leaderId, mark.getDigest());
            }
            if (right != null) {
                return new DigestVerdict(right == mark.getDigest() ? Kind.AGREES : Kind.DIFFERS, mark.getLogIndex());
            }
        }
        return UNDECIDED;
    }
}
