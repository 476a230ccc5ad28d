package dev.kindred.routing.roster;

import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Which masters should vote. The set changes by one node at a time, and each change needs the present majority. */
public final class Voters {
    private static final int FAULT_TOLERANT = 3;

    private Voters() {}

    /** The voters after the next change, or the same ones if none is due. */
    public static Set<String> next(ClusterState state) {
        Set<String> voters = new TreeSet<>(state.cluster().getVoterIdsList());
        // Removal goes first: a wiped master must not answer at one address under both its old id and its new one.
        for (String id : voters) {
            if (!id.equals(state.cluster().getMasterId()) && shouldGo(state, id)) {
                voters.remove(id);
                return voters;
            }
        }
        state.liveNodes().stream()
                .filter(node -> canVote(node) && !node.record().getDraining() && !voters.contains(node.id()))
                .findFirst()
                .ifPresent(node -> voters.add(node.id()));
        return voters;
    }

    /** A voter that could take over from the leader of the masters. */
    public static Optional<ClusterMember> successor(ClusterState state) {
        return state.cluster().getVoterIdsList().stream()
                .filter(id -> !id.equals(state.cluster().getMasterId()))
                .flatMap(id -> state.node(id).stream())
                .filter(node -> canVote(node) && node.mayLead())
                .findFirst();
    }

    /** Whether a node votes, and the other live voters are no majority. */
    public static boolean dependOn(ClusterState state, String nodeId) {
        List<String> voters = state.cluster().getVoterIdsList();
        return voters.contains(nodeId)
                && 2
                                * voters.stream()
                                        .filter(id -> !id.equals(nodeId) && state.isAlive(id))
                                        .count()
                        <= voters.size();
    }

    /** The masters that are running but cannot be relied on, a sentence for each. */
    public static List<String> problems(ClusterState state) {
        return state.liveNodes().stream()
                .filter(node -> node.record().getMasterLogDamaged()
                        || !node.record().getMasterProblem().isEmpty())
                .map(node -> "master [" + node.name() + "] "
                        + (node.record().getMasterLogDamaged()
                                ? "has a damaged log"
                                : node.record().getMasterProblem()))
                .toList();
    }

    /** Advice for a number of masters that is even. */
    public static Optional<String> warning(int masters) {
        if (masters == 2) {
            return Optional.of("two masters are less available than one: a majority of two is both of them, so losing"
                    + " either stops all changes to the cluster. Run three masters, which survive the loss of one");
        }
        return masters > 2 && masters % 2 == 0
                ? Optional.of(
                        masters + " masters survive no more failures than " + (masters - 1) + "; run an odd number")
                : Optional.empty();
    }

    private static boolean canVote(ClusterMember node) {
        return node.isMaster() && !node.record().getMasterLogDamaged();
    }

    private static boolean shouldGo(ClusterState state, String id) {
        List<String> voters = state.cluster().getVoterIdsList();
        long alive = voters.stream().filter(state::isAlive).count();
        boolean even = voters.size() % 2 == 0;
        ClusterMember node = state.node(id).orElse(null);
        if (node == null || !node.isAlive()) {
            boolean givenUp = node != null
                    && (node.record().getReplaced() || node.record().getDraining());
            return givenUp || (even && alive >= FAULT_TOLERANT);
        }
        // A draining master that still runs loses its vote only if that makes the number of voters odd.
        return !canVote(node) || (node.record().getDraining() && even && alive == voters.size());
    }
}
