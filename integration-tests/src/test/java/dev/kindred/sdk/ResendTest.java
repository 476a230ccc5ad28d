package dev.kindred.sdk;

import static dev.kindred.client.query.Queries.all;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.client.BulkIngester;
import dev.kindred.client.Index;
import dev.kindred.client.KindredClient;
import dev.kindred.client.Repository;
import dev.kindred.client.errors.ConflictException;
import dev.kindred.client.errors.UnavailableException;
import dev.kindred.client.query.Queries;
import dev.kindred.node.Network;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.sdk.LossyRelay.Fault;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.processes.Eventually;
import io.grpc.Context;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Which requests are sent again after each kind of failure. */
class ResendTest {
    record Counter(String id, int value) {
        Counter next() {
            return new Counter(id, value + 1);
        }
    }

    private static LossyRelay relay;
    private static KindredClient client;
    private static Index index;

    private final Repository<Counter> counters = index.repository(Counter.class);

    private static String deadAddress() {
        return Network.freeLoopbackPorts().grpcAddress().toString();
    }

    @BeforeAll
    static void connect() throws IOException {
        relay = new LossyRelay(EmbeddedCluster.lone().grpc());
        client = KindredClient.builder(deadAddress(), relay.address())
                .timeout(Duration.ofMinutes(2))
                .build();
        index = client.index(EmbeddedCluster.uniqueName("sdk"), Counter.class).create();
    }

    @AfterAll
    static void disconnect() {
        relay.faults.clear();
        index.delete();
        client.close();
        relay.close();
    }

    @Test
    void aSaveWhoseAnswerIsLostStoresOneDocument() {
        relay.faults.add(Fault.LOSE_ANSWER);
        counters.save(new Counter(null, 71));
        relay.faults.add(Fault.LOSE_ANSWER);
        try (BulkIngester bulk = index.bulk().open()) {
            bulk.save(new Counter(null, 71));
        }

        assertThat(relay.faults).isEmpty();
        index.refresh();
        assertThat(counters.deleteWhere(Queries.term(Counter::value, 71))).isEqualTo(2);
    }

    @Test
    void aConditionalWriteThatDidNotArriveIsSentAgain() {
        counters.save(new Counter("a", 0));
        relay.faults.addAll(List.of(Fault.REFUSE, Fault.LOSE_REQUEST));

        assertThat(counters.modify("a", Counter::next).value()).isEqualTo(1);
        assertThat(relay.faults).isEmpty();
    }

    @Test
    void aConditionalWriteThatMeetsItselfIsInDoubtAndAppliesOnce() {
        relay.faults.add(Fault.LOSE_ANSWER);
        assertThatThrownBy(() -> counters.create(new Counter("b", 0))).isInstanceOf(UnavailableException.class);
        relay.faults.add(Fault.LOSE_ANSWER);
        assertThatThrownBy(() -> counters.modify("b", Counter::next))
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("may or may not");

        assertThat(counters.get("b")).contains(new Counter("b", 1));
    }

    @Test
    void aConflictAfterARefusalIsCertain() {
        counters.save(new Counter("c", 0));
        relay.faults.add(Fault.REFUSE);

        assertThatThrownBy(() -> counters.create(new Counter("c", 1))).isInstanceOf(ConflictException.class);
    }

    @Test
    void aDeleteByQueryIsNotSentAgain() {
        counters.withRefresh().save(new Counter("d", 0));
        relay.faults.add(Fault.LOSE_REQUEST);

        assertThatThrownBy(() -> counters.deleteWhere(all())).isInstanceOf(UnavailableException.class);
        assertThat(counters.get("d")).isPresent();
    }

    @Test
    void aCallEndsAtItsDeadline() {
        relay.faults.add(Fault.STALL);

        assertThatThrownBy(() -> counters.withTimeout(Duration.ofMillis(500)).save(new Counter("e", 0)))
                .isInstanceOfSatisfying(
                        UnavailableException.class, e -> assertThat(e.code()).isEqualTo(ErrorCode.TIMED_OUT));
        relay.faults.clear();
    }

    @Test
    void cancellingAFutureCancelsItsRequest() throws InterruptedException {
        relay.stalled.clear();
        relay.faults.add(Fault.STALL);
        CompletableFuture<String> derived =
                counters.withTimeout(Duration.ofDays(1)).async().count(all()).thenApply(String::valueOf);
        Context served = relay.stalled.take();
        assertThat(served.isCancelled()).isFalse();

        derived.cancel(false);
        Eventually.holds(() -> assertThat(served.isCancelled()).isTrue());
    }

    @Test
    void withNoNodeTheErrorNamesTheEndpointsAndAClosedClientSaysSo() {
        String dead = deadAddress();
        KindredClient lost =
                KindredClient.builder(dead).reconnectFor(Duration.ofMillis(1)).build();
        Index unreachable = lost.index("any", Counter.class);

        assertThatThrownBy(unreachable::exists)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("cannot connect to " + dead);
        lost.close();
        assertThatThrownBy(unreachable::exists).hasMessageContaining("closed");
    }
}
