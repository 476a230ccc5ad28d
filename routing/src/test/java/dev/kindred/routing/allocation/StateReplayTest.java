package dev.kindred.routing.allocation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.routing.catalog.Catalog;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.routing.state.StateChanges;
import org.junit.jupiter.api.Test;

/** A node that applies each change, and one that is sent the whole state, both end up with the master's state. */
final class StateReplayTest {
    @Test
    void changesAndWholeStatesReproduceTheMastersState() {
        SimulatedCluster cluster = new SimulatedCluster(3);
        cluster.addNodes(5);
        ClusterState logged = ClusterState.EMPTY;
        ClusterState follower = ClusterState.EMPTY;
        for (int round = 1; round <= 40; round++) {
            cluster.putIndex("index" + round % 4, 3, round % 3);
            cluster.lose("n" + round / 10 * 2 % 3);
            cluster.set(ClusterSetting.REBUILD_DELAY, round + "s");
            cluster.step();
            ClusterState decided = round % 7 == 0
                    ? Allocator.allocate(cluster.state().withCatalog(Catalog.EMPTY), 0)
                    : cluster.state();
            ClusterState next = decided.withVersion(round);

            follower = StateChanges.apply(follower, StateChanges.between(logged, next));
            assertSame(follower, next);
            assertSame(StateChanges.apply(logged, StateChanges.between(ClusterState.EMPTY, next)), next);
            logged = next;
        }
    }

    private static void assertSame(ClusterState actual, ClusterState expected) {
        assertThat(actual.version()).isEqualTo(expected.version());
        assertThat(actual.cluster()).isEqualTo(expected.cluster());
        assertThat(actual.nodes()).containsExactlyInAnyOrderElementsOf(expected.nodes());
        assertThat(actual.groups()).isEqualTo(expected.groups());
        assertThat(actual.catalog().toRecord()).isEqualTo(expected.catalog().toRecord());
    }
}
