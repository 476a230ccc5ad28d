package dev.kindred.node.master;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import dev.kindred.proto.internal.FolderIdentity;
import dev.kindred.proto.internal.HelloResponse;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.v1.NodeRole;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

final class FormationTest {
    private static final List<HostAndPort> LISTED = List.of(address("a"), address("b"), address("c"));
    private static final FolderIdentity BLANK = FolderIdentity.getDefaultInstance();

    @Test
    void blankMastersAllDecideOnTheSameCluster() {
        Formation byA = decide("a", BLANK, blank("a"), blank("b"), blank("c")).orElseThrow();

        assertThat(decide("c", BLANK, blank("c"), blank("b"), blank("a"))).contains(byA);
        assertThat(byA.founders()).hasSize(3);
    }

    @Test
    void twoWipedMastersWaitForTheThird() {
        assertThat(decide("a", BLANK, blank("a"), blank("b"))).isEmpty();
    }

    @Test
    void aWipedMasterJoinsWithoutAVote() {
        HelloResponse formed = blank("c").toBuilder()
                .setClusterUuid("old")
                .addFounders(master("former"))
                .addFounders(master("c"))
                .build();

        Formation formation = decide("a", BLANK, blank("a"), blank("b"), formed).orElseThrow();

        assertThat(formation.clusterUuid()).isEqualTo("old");
        assertThat(formation.isFounder(master("a"))).isFalse();
    }

    @Test
    void aFolderThatHasBelongedToAClusterNeverFormsOne() {
        assertThat(decide("a", BLANK.toBuilder().setClusterUuid("old").build(), blank("a"), blank("b"), blank("c")))
                .isEmpty();
        assertThat(decide(
                        "a",
                        BLANK,
                        blank("a"),
                        blank("b"),
                        blank("c").toBuilder().setClusterUuid("old").build()))
                .isEmpty();
    }

    @Test
    void mastersThatAreUnlistedOrListOthersDoNotFormOne() {
        assertThat(decide("d", BLANK, blank("a"), blank("b"), blank("c"))).isEmpty();
        assertThat(decide(
                        "a",
                        BLANK,
                        blank("a"),
                        blank("b"),
                        blank("c").toBuilder().setMasterCount(1).build()))
                .isEmpty();
        assertThat(decide(
                        "a",
                        BLANK,
                        blank("a"),
                        blank("b"),
                        blank("c").toBuilder().setMasterCount(0).build()))
                .isEmpty();
    }

    @Test
    void aLoneMasterThatIsExpectedElsewhereFormsNothing() {
        assertThat(Formation.decide(master("a"), BLANK, List.of(), Map.of(), false))
                .isEmpty();
        assertThat(Formation.decide(master("a"), BLANK, List.of(), Map.of(), true))
                .isPresent();
    }

    private static Optional<Formation> decide(String self, FolderIdentity identity, HelloResponse... answers) {
        return Formation.decide(
                master(self),
                identity,
                LISTED,
                Maps.uniqueIndex(
                        List.of(answers), answer -> address(answer.getProfile().getId())),
                true);
    }

    private static HelloResponse blank(String id) {
        return HelloResponse.newBuilder()
                .setProfile(master(id))
                .setMasterCount(LISTED.size())
                .build();
    }

    private static NodeProfile master(String id) {
        return NodeProfile.newBuilder()
                .setId(id)
                .addRoles(NodeRole.NODE_ROLE_MASTER)
                .build();
    }

    private static HostAndPort address(String id) {
        return HostAndPort.fromParts(id, 9300);
    }
}
