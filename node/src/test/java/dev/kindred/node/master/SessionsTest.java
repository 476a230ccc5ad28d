package dev.kindred.node.master;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.internal.FollowRequest;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.proto.internal.NodeReport;
import dev.kindred.proto.internal.StateUpdate;
import dev.kindred.routing.state.ClusterMember;
import dev.kindred.routing.state.ClusterSetting;
import dev.kindred.routing.state.ClusterState;
import dev.kindred.runtime.time.ManualClock;
import io.grpc.stub.StreamObserver;
import org.junit.jupiter.api.Test;

class SessionsTest {
    private static final NodeProfile NODE =
            NodeProfile.newBuilder().setId("node").setName("node").build();
    private static final ClusterState STATE = ClusterState.EMPTY.withNode(ClusterMember.of(NODE));
    private static final long TIMEOUT_MILLIS = STATE.settings().number(ClusterSetting.FAILURE_TIMEOUT);

    private final ManualClock clock = new ManualClock();
    private final Sessions sessions = new Sessions(clock);
    private final Session session = connect();

    @Test
    void aNodeFailsWhenItsReportsStopForTheTimeout() {
        listen(TIMEOUT_MILLIS);
        assertThat(sessions.failed(STATE)).isEmpty();
        session.receive(NodeReport.newBuilder().setNodeId("node").build());
        assertThat(sessions.confirms(STATE)).isTrue();

        listen(TIMEOUT_MILLIS);
        assertThat(sessions.failed(STATE)).isEmpty();
        assertThat(sessions.confirms(STATE)).isFalse();
        listen(100);
        assertThat(sessions.failed(STATE)).containsExactly("node");
    }

    @Test
    void aNodeThatHangsUpHasAMomentToConnectAgain() {
        session.disconnected();
        listen(2_500);
        assertThat(sessions.failed(STATE)).isEmpty();
        listen(100);
        assertThat(sessions.failed(STATE)).containsExactly("node");
    }

    @Test
    void theLeadersOwnPauseIsNotHeldAgainstANode() {
        clock.advanceMillis(10 * TIMEOUT_MILLIS);
        assertThat(sessions.failed(STATE)).isEmpty();

        sessions.sendHeartbeats();
        listen(TIMEOUT_MILLIS);
        assertThat(sessions.failed(STATE)).isEmpty();
        listen(100);
        assertThat(sessions.failed(STATE)).containsExactly("node");
    }

    @Test
    void aChangeWaitsThreeSecondsForASilentNode() {
        ClusterState changed = STATE.withVersion(5);
        listen(3_000);
        assertThat(sessions.allHold(changed)).isFalse();
        listen(100);
        assertThat(sessions.allHold(changed)).isTrue();
    }

    private void listen(long millis) {
        for (long passed = 0; passed < millis; passed += 100) {
            clock.advanceMillis(100);
            sessions.sendHeartbeats();
        }
    }

    private Session connect() {
        StreamObserver<StateUpdate> unread = new StreamObserver<>() {
            @Override
            public void onNext(StateUpdate update) {}

            @Override
            public void onError(Throwable failure) {}

            @Override
            public void onCompleted() {}
        };
        Session connected =
                new Session(FollowRequest.newBuilder().setProfile(NODE).build(), unread, clock);
        sessions.add(connected);
        return connected;
    }
}
