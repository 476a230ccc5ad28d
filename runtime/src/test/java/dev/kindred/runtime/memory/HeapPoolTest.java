package dev.kindred.runtime.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class HeapPoolTest {
    private static final int MB = 1 << 20;

    private final HeapPool pool = new HeapPool(32 * MB);

    @Test
    void largeWorkLeavesRoomForSmall() {
        assertThat(pool.tryTake(32 * MB, 0)).isFalse();
        assertThat(pool.tryTake(31 * MB, 0)).isTrue();

        assertThat(pool.tryTake(1_000, 31 * MB)).isFalse();
        assertThat(pool.tryTake(1_000, 0)).isTrue();
    }

    @Test
    void anOverdraftKeepsEverythingOutUntilItIsRepaid() {
        pool.take(40 * MB);
        assertThat(pool.tryTake(1, 0)).isFalse();

        pool.giveBack(40 * MB);
        assertThat(pool.tryTake(31 * MB, 0)).isTrue();
    }

    @Test
    void aRequestThatThePoolRefusesHoldsNothing() {
        pool.take(28 * MB);
        try (RequestShare share = new RequestBudget(8 * MB, 8 * MB, pool).open()) {
            share.receive(2 * MB);
            assertThat(pool.usedBytes()).isEqualTo(30 * MB);

            assertThatThrownBy(() -> share.receive(4 * MB)).hasMessageContaining("retry later");
            assertThat(pool.usedBytes()).isEqualTo(28 * MB);
        }
        assertThat(pool.usedBytes()).isEqualTo(28 * MB);
    }

    @Test
    void aRequestAndItsAnswerAreChargedUntilTheAnswerIsSent() throws IOException {
        try (RequestShare share = new RequestBudget(8 * MB, 8 * MB, pool).open()) {
            assertThat(share.read(new ByteArrayInputStream(new byte[MB]), -1)).hasSize(MB);
            share.context().run(() -> RequestShare.holdUntilAnswered(2 * MB));
            assertThat(pool.usedBytes()).isEqualTo(3 * MB);
        }
        assertThat(pool.usedBytes()).isZero();
    }
}
