package dev.kindred.coordinator.status;

import com.google.common.collect.Lists;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ClusterHealthRequest;
import dev.kindred.proto.v1.ClusterHealthResponse;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.HealthCounts;
import dev.kindred.proto.v1.HealthStatus;
import dev.kindred.proto.v1.IndexHealth;
import dev.kindred.routing.allocation.AllocationReport;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.routing.catalog.IndexTarget;
import dev.kindred.routing.roster.Voters;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A request for the cluster's health, and the conditions that it waits for. */
final class HealthCheck {
    private static final int MAX_PROBLEMS = 10;
    private static final Pattern NODE_COUNT = Pattern.compile("(>=|<=|>|<|)(\\d{1,9})|(ge|le|gt|lt)\\((\\d{1,9})\\)");

    private final ClusterHealthRequest request;
    private final IntPredicate enoughNodes;
    private final Predicate<HealthCounts> enoughCopies;

    HealthCheck(ClusterHealthRequest request) {
        if (request.getWaitForStatus() == HealthStatus.UNRECOGNIZED) {
            throw KindredException.illegalArgument("[wait_for_status] must be green, yellow or red");
        }
        this.request = request;
        this.enoughNodes = nodeCondition(request.getWaitForNodes());
        this.enoughCopies = copyCondition(request.getWaitForActiveShards());
    }

    /** The health of a state, with {@code timed_out} set if it does not meet the conditions. */
    ClusterHealthResponse.Builder assess(ClusterState state) {
        List<ClusterMember> live = state.liveNodes();
        ClusterHealthResponse.Builder health = ClusterHealthResponse.newBuilder()
                .setNodes(live.size())
                .setDataNodes(
                        (int) live.stream().filter(ClusterMember::holdsData).count());
        Voters.warning(state.cluster().getVoterIdsCount()).ifPresent(health::addWarnings);
        List<IndexTarget> targets;
        try {
            targets = state.catalog().resolve(request.getIndices());
        } catch (KindredException e) {
            if (e.code() != ErrorCode.INDEX_NOT_FOUND) {
                throw e;
            }
            // As in OpenSearch, an index that is named is waited for, and is red until it exists.
            return health.setTimedOut(true)
                    .setCounts(HealthCounts.newBuilder().setStatus(HealthStatus.HEALTH_STATUS_RED));
        }
        AllocationReport report = new AllocationReport(state, System.currentTimeMillis());
        targets.forEach(target -> health.addIndices(ofIndex(state, report, target.index())));
        health.setCounts(sum(Lists.transform(health.getIndicesList(), IndexHealth::getCounts)));
        List<String> problems = new ArrayList<>(Voters.problems(state));
        if (!problems.isEmpty() && health.getCounts().getStatus() == HealthStatus.HEALTH_STATUS_GREEN) {
            health.getCountsBuilder().setStatus(HealthStatus.HEALTH_STATUS_YELLOW);
        }
        targets.forEach(target -> problems.addAll(report.problems(target.index())));
        problems.stream().limit(MAX_PROBLEMS).forEach(health::addWarnings);
        if (problems.size() > MAX_PROBLEMS) {
            health.addWarnings("and " + (problems.size() - MAX_PROBLEMS) + " more, which _cat/shards explains");
        }
        return health.setTimedOut(!isMet(health.getCounts()) || !enoughNodes.test(live.size()));
    }

    static IndexHealth ofIndex(ClusterState state, AllocationReport report, IndexMetadata index) {
        List<HealthCounts> shards = state.shardsOf(index).stream()
                .map(shard -> report.health(index, shard))
                .toList();
        return IndexHealth.newBuilder()
                .setIndex(index.name())
                .setReplicas(report.replicas(index))
                .addAllShards(shards)
                .setCounts(sum(shards))
                .build();
    }

    private boolean isMet(HealthCounts counts) {
        return (request.getWaitForStatus() == HealthStatus.HEALTH_STATUS_UNSPECIFIED
                        || counts.getStatusValue() <= request.getWaitForStatusValue())
                && !(request.getWaitForNoRelocatingShards() && counts.getRelocating() > 0)
                && !(request.getWaitForNoInitializingShards() && counts.getInitializing() > 0)
                && enoughCopies.test(counts);
    }

    private static HealthCounts sum(List<HealthCounts> parts) {
        HealthCounts.Builder sum = HealthCounts.newBuilder().setStatus(HealthStatus.HEALTH_STATUS_GREEN);
        for (HealthCounts part : parts) {
            sum.setStatusValue(Math.max(sum.getStatusValue(), part.getStatusValue()))
                    .setActivePrimaries(sum.getActivePrimaries() + part.getActivePrimaries())
                    .setActive(sum.getActive() + part.getActive())
                    .setRelocating(sum.getRelocating() + part.getRelocating())
                    .setInitializing(sum.getInitializing() + part.getInitializing())
                    .setUnassigned(sum.getUnassigned() + part.getUnassigned())
                    .setDelayed(sum.getDelayed() + part.getDelayed());
        }
        return sum.build();
    }

    private static IntPredicate nodeCondition(String text) {
        if (text.isEmpty()) {
            return nodes -> true;
        }
        Matcher parts = NODE_COUNT.matcher(text);
        if (!parts.matches()) {
            throw KindredException.illegalArgument(
                    "[wait_for_nodes] must be a count such as 3, >=3 or lt(3), but is [" + text + "]");
        }
        int operator = parts.group(1) != null ? 1 : 3;
        int count = Integer.parseInt(parts.group(operator + 1));
        return switch (parts.group(operator)) {
            case ">=", "ge" -> nodes -> nodes >= count;
            case "<=", "le" -> nodes -> nodes <= count;
            case ">", "gt" -> nodes -> nodes > count;
            case "<", "lt" -> nodes -> nodes < count;
            default -> nodes -> nodes == count;
        };
    }

    private static Predicate<HealthCounts> copyCondition(String text) {
        if (text.equals("all")) {
            return counts -> counts.getUnassigned() + counts.getInitializing() == 0;
        }
        if (!text.matches("\\d{0,9}")) {
            throw KindredException.illegalArgument(
                    "[wait_for_active_shards] must be a count or all, but is [" + text + "]");
        }
        int count = text.isEmpty() ? 0 : Integer.parseInt(text);
        return counts -> counts.getActive() >= count;
    }
}
