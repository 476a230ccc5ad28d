package dev.kindred.routing.roster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.v1.DrainNodeRequest;
import dev.kindred.proto.v1.NodeRole;
import dev.kindred.proto.v1.YieldLeadershipRequest;
import dev.kindred.routing.state.ClusterState;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class NodeRosterTest {
    private static final long LATER_MILLIS = 3_600_000;

    @Test
    void raisesTheFeatureLevelOnlyWhenEveryNodeHasItAndThenRefusesOlderOnes() {
        ClusterState state = masters("a", "b", "c");
        state = NodeRoster.tidy(join(join(state, upgraded("a")), upgraded("b")), 0);
        assertThat(state.featureLevel()).isOne();

        state = NodeRoster.tidy(NodeRoster.lose(state, "c", 0), LATER_MILLIS);
        assertThat(state.featureLevel()).as("a lost node may return as it was").isOne();

        ClusterState raised = NodeRoster.tidy(join(state, upgraded("c")), 0);
        assertThat(raised.featureLevel()).isEqualTo(2);
        assertThatThrownBy(() -> join(raised, master("d"))).hasMessageContaining("feature level 2");
    }

    @Test
    void refusesAnotherClustersFolderAndAStaleCopyOfItsOwn() {
        ClusterState state = join(masters("a"), upgraded("a"));

        assertThatThrownBy(() -> NodeRoster.join(state, master("b"), "other", 0))
                .hasMessageContaining("another cluster");
        assertThatThrownBy(() -> join(state, master("a"))).hasMessageContaining("older state");
    }

    @Test
    void aRestartEndsYieldingButAReconnectionDoesNot() {
        ClusterState state = NodeRoster.yieldLeadership(
                masters("a"), YieldLeadershipRequest.newBuilder().setNode("a").build());

        assertThat(NodeRoster.named(join(state, master("a")), "a").mayLead()).isFalse();
        assertThat(NodeRoster.named(join(state, upgraded("a")), "a").mayLead()).isTrue();
    }

    @Test
    void aDeadMasterKeepsItsVoteUntilAnotherHasOne() {
        ClusterState state = NodeRoster.lose(masters("a", "b", "c"), "c", 0);
        assertThat(Voters.next(state)).containsExactly("a", "b", "c");

        state = vote(join(state, master("d")));
        assertThat(state.cluster().getVoterIdsList()).containsExactly("a", "b", "c", "d");
        assertThat(Voters.next(state)).containsExactly("a", "b", "d");
    }

    @Test
    void aWipedMasterLosesItsOldVoteBeforeItGetsANewOne() {
        ClusterState state = vote(join(
                masters("a", "b", "c"), master("c").toBuilder().setId("wiped").build()));

        assertThat(state.cluster().getVoterIdsList()).containsExactly("a", "b");
        assertThat(Voters.next(state)).containsExactly("a", "b", "wiped");
    }

    @Test
    void oneOfTwoMastersIsNeededUntilItsDrainTakesItsVote() {
        ClusterState state = NodeRoster.drain(
                masters("a", "b"), DrainNodeRequest.newBuilder().setNode("b").build());

        assertThat(Voters.dependOn(state, "b")).isTrue();
        assertThat(Voters.dependOn(vote(state), "b")).isFalse();
        assertThat(Voters.dependOn(masters("a", "b", "c"), "b")).isFalse();
    }

    @ParameterizedTest
    @CsvSource({
        "50, 50, NORMAL",
        "50, 14, LOW",
        "14, 9, HIGH",
        "14, 15, LOW",
        "9, 10, HIGH",
        "9, 11, LOW",
        "9, 16, NORMAL"
    })
    void gradesADiskWithoutFluttering(long freeBefore, long freeNow, String level) {
        NodeReport.Builder report = NodeReport.newBuilder().setNodeId("a").setDiskTotalBytes(100);
        ClusterState state = NodeRoster.note(
                masters("a"), report.setDiskFreeBytes(freeBefore).build());
        state = NodeRoster.note(state, report.setDiskFreeBytes(freeNow).build());

        assertThat(NodeRoster.named(state, "a").record().getDisk().name()).endsWith(level);
    }

    private static ClusterState masters(String... ids) {
        ClusterState state = ClusterState.EMPTY.withCluster(cluster ->
                cluster.setUuid("own").setFeatureLevel(1).setMasterId(ids[0]).addAllVoterIds(List.of(ids)));
        for (String id : ids) {
            state = join(state, master(id));
        }
        return state;
    }

    private static ClusterState vote(ClusterState state) {
        return state.withCluster(cluster -> cluster.clearVoterIds().addAllVoterIds(Voters.next(state)));
    }

    private static ClusterState join(ClusterState state, NodeProfile profile) {
        return NodeRoster.join(state, profile, "", 0);
    }

    private static NodeProfile master(String id) {
        return NodeProfile.newBuilder()
                .setId(id)
                .setName(id)
                .setHost(id)
                .addRoles(NodeRole.NODE_ROLE_MASTER)
                .setFeatureLevel(1)
                .setIncarnation(1)
                .build();
    }

    private static NodeProfile upgraded(String id) {
        return master(id).toBuilder().setFeatureLevel(2).setIncarnation(2).build();
    }
}
