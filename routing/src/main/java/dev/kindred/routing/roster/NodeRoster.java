package dev.kindred.routing.roster;

import com.google.common.collect.Lists;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.DiskLevel;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.YieldLeadershipRequest;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterSettings;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.Feature;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Changes to the list of nodes. Each returns the state unchanged if there is nothing to do. */
public final class NodeRoster {
    /** A disk with this much free is never called full, however large it is. */
    private static final long AMPLE_DISK_BYTES = 100L << 30;

    /** A disk must fall this many points below a watermark before its level drops, so that the level does not flap. */
    private static final double DISK_HYSTERESIS_PERCENT = 0.5;

    private NodeRoster() {}

    /**
     * Admits a process, or refuses it for good with {@code FORBIDDEN}.
     *
     * @param clusterUuid the cluster that its data folder belongs to, or empty
     */
    public static ClusterState join(ClusterState state, NodeProfile profile, String clusterUuid, long nowMillis) {
        checkAdmissible(state, profile, clusterUuid);
        ClusterMember joining = ClusterMember.of(profile);
        List<ClusterMember> changed = new ArrayList<>();
        changed.add(state.node(profile.getId())
                .map(known -> known.with(record -> record.setProfile(profile)
                        .clearLostAtMillis()
                        .clearReplaced()
                        .setYielding(record.getYielding() && known.profile().equals(profile))))
                .orElse(joining));
        for (ClusterMember other : state.nodes()) {
            if (!other.id().equals(joining.id()) && other.grpcAddress().equals(joining.grpcAddress())) {
                changed.add(lost(other, nowMillis).with(record -> record.setReplaced(true)));
            }
        }
        return state.withNodes(changed, List.of());
    }

    public static ClusterState lose(ClusterState state, String nodeId, long nowMillis) {
        return state.node(nodeId)
                .filter(ClusterMember::isAlive)
                .map(node -> state.withNode(lost(node, nowMillis)))
                .orElse(state);
    }

    public static ClusterState drain(ClusterState state, DrainNodeRequest request) {
        ClusterMember node = named(state, request.getNode());
        boolean last = node.holdsData()
                && node.isAlive()
                && !node.record().getDraining()
                && state.nodes().stream()
                        .noneMatch(other -> !other.equals(node)
                                && other.holdsData()
                                && !other.record().getDraining());
        if (last && !request.getCancel()) {
            throw KindredException.illegalArgument(
                    "node [" + node.name() + "] is the only data node, so its copies have nowhere to go");
        }
        return state.withNode(node.with(record -> record.setDraining(!request.getCancel())));
    }

    public static ClusterState yieldLeadership(ClusterState state, YieldLeadershipRequest request) {
        return state.withNode(named(state, request.getNode()).with(record -> record.setYielding(!request.getCancel())));
    }

    /** Records what a node says about itself: its disk, its copy of the masters' log, and that it is stopping. */
    public static ClusterState note(ClusterState state, NodeReport report) {
        ClusterMember node = state.node(report.getNodeId()).orElse(null);
        if (node == null) {
            return state;
        }
        ClusterMember noted = node.with(record -> record.setDisk(diskLevel(
                        state.settings(), record.getDisk(), report.getDiskTotalBytes(), report.getDiskFreeBytes()))
                .setYielding(record.getYielding() || report.getStopping())
                .setMasterLogDamaged(report.getMasterLogDamaged())
                .setMasterProblem(
                        Feature.CHECKED_COPIES.isEnabledAt(state.featureLevel()) ? report.getMasterProblem() : ""));
        return noted.equals(node) ? state : state.withNode(noted);
    }

    /** Forgets the lost nodes that nothing depends on or waits for, and raises the feature level if all allow it. */
    public static ClusterState tidy(ClusterState state, long nowMillis) {
        long delayMillis = state.settings().number(ClusterSetting.REBUILD_DELAY);
        Set<String> forgotten = state.nodes().stream()
                .filter(node ->
                        !node.isAlive() && !state.cluster().getVoterIdsList().contains(node.id()))
                .filter(node -> node.record().getReplaced()
                        || node.record().getDraining()
                        || nowMillis - node.record().getLostAtMillis() >= delayMillis)
                .map(ClusterMember::id)
                .collect(Collectors.toCollection(HashSet::new));
        if (!forgotten.isEmpty()) {
            state.groups()
                    .values()
                    .forEach(group -> group.copies().forEach(copy -> forgotten.remove(copy.getNodeId())));
        }
        return raiseFeatureLevel(state.withNodes(List.of(), forgotten));
    }

    /** The one node that has an id or a name. */
    public static ClusterMember named(ClusterState state, String idOrName) {
        List<ClusterMember> matches = state.node(idOrName)
                .map(List::of)
                .orElseGet(() -> state.nodes().stream()
                        .filter(node ->
                                node.name().equals(idOrName) && !node.record().getReplaced())
                        .toList());
        if (matches.isEmpty()) {
            throw new KindredException(ErrorCode.NOT_FOUND, "no node has the name or id [" + idOrName + "]");
        }
        if (matches.size() > 1) {
            throw KindredException.illegalArgument("several nodes are called [" + idOrName + "]; give one of the ids "
                    + Lists.transform(matches, ClusterMember::id));
        }
        return matches.getFirst();
    }

    private static void checkAdmissible(ClusterState state, NodeProfile profile, String clusterUuid) {
        if (!clusterUuid.isEmpty() && !clusterUuid.equals(state.cluster().getUuid())) {
            // Not a permanent refusal: the node may only have called an address that one of its masters once had.
            throw new KindredException(ErrorCode.NOT_LEADER, "this master belongs to another cluster");
        }
        if (profile.getFeatureLevel() < state.featureLevel()) {
            throw refusal(
                    profile,
                    "the cluster runs at feature level " + state.featureLevel() + ", and Kindred "
                            + profile.getVersion() + " supports only level " + profile.getFeatureLevel()
                            + ". Upgrade it");
        }
        NodeProfile known =
                state.node(profile.getId()).map(ClusterMember::profile).orElse(profile);
        if (!known.equals(profile) && known.getIncarnation() >= profile.getIncarnation()) {
            // A duplicated or restored folder would lack votes and writes that its groups rely on.
            throw refusal(
                    profile,
                    "its data folder is a copy, or an older state, of that of node [" + known.getName()
                            + "]. Give it an empty data folder");
        }
    }

    private static KindredException refusal(NodeProfile profile, String reason) {
        return new KindredException(ErrorCode.FORBIDDEN, "node [" + profile.getName() + "] cannot join: " + reason);
    }

    private static ClusterMember lost(ClusterMember node, long nowMillis) {
        return node.isAlive() ? node.with(record -> record.setLostAtMillis(nowMillis)) : node;
    }

    /** A lost node holds the level back too: it may return, with the binary that it had. */
    private static ClusterState raiseFeatureLevel(ClusterState state) {
        boolean votersKnown = state.cluster().getVoterIdsList().stream()
                .allMatch(id -> state.node(id).isPresent());
        int supported = state.nodes().stream()
                .mapToInt(node -> node.profile().getFeatureLevel())
                .min()
                .orElse(0);
        return votersKnown && supported > state.featureLevel()
                ? state.withCluster(cluster -> cluster.setFeatureLevel(supported))
                : state;
    }

    private static DiskLevel diskLevel(ClusterSettings settings, DiskLevel before, long totalBytes, long freeBytes) {
        if (!settings.watchesDisks() || totalBytes <= 0 || freeBytes >= AMPLE_DISK_BYTES) {
            return DiskLevel.DISK_LEVEL_NORMAL;
        }
        double usedPercent = 100.0 * (totalBytes - freeBytes) / totalBytes;
        if (usedPercent + (before == DiskLevel.DISK_LEVEL_HIGH ? DISK_HYSTERESIS_PERCENT : 0)
                > settings.number(ClusterSetting.DISK_HIGH)) {
            return DiskLevel.DISK_LEVEL_HIGH;
        }
        return usedPercent + (before == DiskLevel.DISK_LEVEL_NORMAL ? 0 : DISK_HYSTERESIS_PERCENT)
                        > settings.number(ClusterSetting.DISK_LOW)
                ? DiskLevel.DISK_LEVEL_LOW
                : DiskLevel.DISK_LEVEL_NORMAL;
    }
}
