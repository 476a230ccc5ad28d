package dev.kindred.node.raft;

/**
 * How one group stands on this node.
 *
 * @param term rises by one with each election
 * @param unappliedEntries committed entries that this node has yet to apply
 * @param followerLagEntries on the leader, how many commits the slowest member is behind; elsewhere 0
 * @param stalled the member has stopped advancing
 * @param rebuilds how often this process has replaced the member's state, because it was damaged or differed from its peers'
 */
public record GroupStatus(
        String name,
        boolean leader,
        long term,
        long unappliedEntries,
        long followerLagEntries,
        boolean stalled,
        int rebuilds) {}
