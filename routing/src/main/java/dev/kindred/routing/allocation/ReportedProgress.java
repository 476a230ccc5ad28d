package dev.kindred.routing.allocation;

import com.google.common.base.Ascii;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyReport;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.proto.internal.ShardRecord;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.GroupAllocation;
import dev.kindred.routing.state.GroupId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Updates the cluster state from what the data nodes report. Applying the same reports again changes nothing. */
public final class ReportedProgress {
    private static final int MAX_FAILURE_CHARS = 500;

    private final ClusterState state;
    private final Map<String, Map<GroupId, CopyReport>> reports;

    private ReportedProgress(ClusterState state, Map<String, Map<GroupId, CopyReport>> reports) {
        this.state = state;
        this.reports = reports;
    }

    /** @param reports the latest of each node, by its id; a live node with no entry keeps what the state says */
    public static ClusterState apply(ClusterState state, Map<String, Map<GroupId, CopyReport>> reports) {
        ReportedProgress progress = new ReportedProgress(state, reports);
        List<GroupAllocation> changed = new ArrayList<>();
        for (GroupAllocation group : state.groups().values()) {
            GroupAllocation updated = progress.update(group);
            if (!updated.equals(group)) {
                changed.add(updated);
            }
        }
        return state.withGroups(changed, List.of());
    }

    private GroupAllocation update(GroupAllocation group) {
        ShardRecord.Builder record = group.record().toBuilder().clearCopies();
        CopyReport leader = findLeader(group, record);
        for (CopyRecord copy : group.copies()) {
            boolean member = leader != null && leader.getMemberIdsList().contains(copy.getNodeId());
            if (copy.getStage() != CopyStage.COPY_STAGE_LEAVING) {
                record.addCopies(updateCopy(copy, reportOf(group, copy), member, record));
            } else if (leader == null
                    || member
                    || leader.getEpoch() < record.getEpoch()
                    || leader.getMemberIdsCount() == 0) {
                record.addCopies(copy);
            } else if (record.getLeaderId().equals(copy.getNodeId())) {
                record.clearLeaderId();
            }
        }
        return new GroupAllocation(group.id(), record.build());
    }

    /** Records the leader of the highest term, and returns its report. */
    private @Nullable CopyReport findLeader(GroupAllocation group, ShardRecord.Builder record) {
        CopyReport leader = null;
        for (CopyRecord copy : group.copies()) {
            CopyReport report = reportOf(group, copy);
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
            CopyRecord copy, @Nullable CopyReport report, boolean member, ShardRecord.Builder group) {
        if (report == null) {
            return copy;
        }
        boolean failed = !report.getFailure().isEmpty();
        boolean serving = !failed && report.getServing() && (member || copy.getStage() != CopyStage.COPY_STAGE_JOINING);
        if (failed && !copy.getFailed()) {
            group.setLastFailure(Ascii.truncate(report.getFailure(), MAX_FAILURE_CHARS, "..."));
        }
        String problem = Feature.CHECKED_COPIES.isEnabledAt(state.featureLevel()) ? report.getProblem() : "";
        // A copy whose node is away is taken to have the shards that it had.
        boolean present = report.getCopyId() == copy.getCopyId();
        CopyRecord updated = copy.toBuilder()
                .setRoster(present ? report.getRoster() : copy.getRoster())
                .clearConditions()
                .addAllConditions(present ? report.getConditionsList() : copy.getConditionsList())
                .setServing(serving)
                .setFailed(failed)
                .setProblem(problem)
                .setStage(serving ? CopyStage.COPY_STAGE_MEMBER : copy.getStage())
                .build();
        return updated.equals(copy) ? copy : updated;
    }

    /** Null if nothing is known. A copy that its node does not have, or whose node is lost, has a blank report. */
    private @Nullable CopyReport reportOf(GroupAllocation group, CopyRecord copy) {
        if (!state.isAlive(copy.getNodeId())) {
            return CopyReport.getDefaultInstance();
        }
        Map<GroupId, CopyReport> ofNode = reports.get(copy.getNodeId());
        if (ofNode == null) {
            return null;
        }
        CopyReport report = ofNode.get(group.id());
        return report != null && report.getCopyId() == copy.getCopyId() ? report : CopyReport.getDefaultInstance();
    }
}
