package dev.kindred.routing.allocation;

import com.google.common.base.Ascii;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.ShardAllocation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Brings the state in line with what the data nodes report. Applying the same reports again changes nothing. */
public final class Progress {
    private static final int MAX_FAILURE_CHARS = 500;

    private final ClusterState state;
    private final Map<String, Map<ShardId, CopyReport>> reports;

    private Progress(ClusterState state, Map<String, Map<ShardId, CopyReport>> reports) {
        this.state = state;
        this.reports = reports;
    }

    /** @param reports the latest of each node, by its id; a live node with no entry keeps what the state says */
    public static ClusterState apply(ClusterState state, Map<String, Map<ShardId, CopyReport>> reports) {
        Progress progress = new Progress(state, reports);
        List<ShardAllocation> changed = new ArrayList<>();
        for (ShardAllocation shard : state.shards().values()) {
            ShardAllocation updated = progress.update(shard);
            if (!updated.equals(shard)) {
                changed.add(updated);
            }
        }
        return state.withShards(changed, List.of());
    }

    private ShardAllocation update(ShardAllocation shard) {
        ShardRecord.Builder record = shard.record().toBuilder().clearCopies();
        CopyReport leader = findLeader(shard, record);
        for (CopyRecord copy : shard.copies()) {
            boolean member = leader != null && leader.getMemberIdsList().contains(copy.getNodeId());
            if (copy.getStage() != CopyStage.COPY_STAGE_LEAVING) {
                record.addCopies(updateCopy(copy, reportOf(shard, copy), member, record));
            } else if (leader == null
                    || member
                    || leader.getEpoch() < record.getEpoch()
                    || leader.getMemberIdsCount() == 0) {
                record.addCopies(copy);
            } else if (record.getLeaderId().equals(copy.getNodeId())) {
                record.clearLeaderId();
            }
        }
        return new ShardAllocation(shard.id(), record.build());
    }

    /** Records the leader of the highest term, and returns its report. */
    private @Nullable CopyReport findLeader(ShardAllocation shard, ShardRecord.Builder record) {
        CopyReport leader = null;
        for (CopyRecord copy : shard.copies()) {
            CopyReport report = reportOf(shard, copy);
            if (report != null && report.getLeader() && report.getTerm() >= record.getTerm()) {
                leader = report;
                record.setLeaderId(copy.getNodeId()).setTerm(report.getTerm());
            } else if (report != null && record.getLeaderId().equals(copy.getNodeId())) {
                // In a handover the successor reports a moment later, and health should not flash red in between.
                boolean handingOver =
                        report.getServing() && !record.getPreferredLeaderId().isEmpty();
                record.setLeaderId(handingOver ? copy.getNodeId() : "");
            }
        }
        return leader;
    }

    private CopyRecord updateCopy(
            CopyRecord copy, @Nullable CopyReport report, boolean member, ShardRecord.Builder shard) {
        if (report == null) {
            return copy;
        }
        boolean failed = !report.getFailure().isEmpty();
        boolean serving = !failed && report.getServing() && (member || copy.getStage() != CopyStage.COPY_STAGE_JOINING);
        if (failed && !copy.getFailed()) {
            shard.setLastFailure(Ascii.truncate(report.getFailure(), MAX_FAILURE_CHARS, "..."));
        }
        String problem = state.featureLevel() >= FeatureLevels.CHECKED_COPIES ? report.getProblem() : "";
        if (serving == copy.getServing() && failed == copy.getFailed() && problem.equals(copy.getProblem())) {
            return copy;
        }
        return copy.toBuilder()
                .setServing(serving)
                .setFailed(failed)
                .setProblem(problem)
                .setStage(serving ? CopyStage.COPY_STAGE_MEMBER : copy.getStage())
                .build();
    }

    /** Null if nothing is known. A copy that its node does not have, or whose node is lost, has a blank report. */
    private @Nullable CopyReport reportOf(ShardAllocation shard, CopyRecord copy) {
        if (!state.isAlive(copy.getNodeId())) {
            return CopyReport.getDefaultInstance();
        }
        Map<ShardId, CopyReport> ofNode = reports.get(copy.getNodeId());
        if (ofNode == null) {
            return null;
        }
        CopyReport report = ofNode.get(shard.id());
        return report != null && report.getCopyId() == copy.getCopyId() ? report : CopyReport.getDefaultInstance();
    }
}
