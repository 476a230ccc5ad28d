package dev.kindred.coordinator.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.PackedTerms;
import dev.kindred.runtime.memory.HeapPool;
import org.junit.jupiter.api.Test;

class AnswerMemoryTest {
    private static final PackedTerms KILOBYTE = PackedTerms.newBuilder()
            .addBlocks(ByteString.copyFrom(new byte[1_000]))
            .build();

    private final AnswerMemory memory = new AnswerMemory(2_500, HeapPool.unlimited());

    @Test
    void aSearchThatCouldFitLaterIsToldToRetryAndOneThatNeverCouldIsNot() {
        try (AnswerMemory.Lease second = memory.lease()) {
            try (AnswerMemory.Lease first = memory.lease()) {
                first.holdKeys(KILOBYTE);
                first.holdKeys(KILOBYTE);
                assertRefused(first, ErrorCode.LIMIT_EXCEEDED);
                assertRefused(second, ErrorCode.OVERLOADED);
            }
            second.holdKeys(KILOBYTE);
            assertThat(second.roomForHitsBytes()).isEqualTo((2_500 - KILOBYTE.getSerializedSize()) / 3);
        }
    }

    @Test
    void anAnswerWaitsForOtherWorkInThePoolAndGivesBackAllThatItTook() {
        HeapPool pool = new HeapPool(1_500);
        try (AnswerMemory.Lease lease = new AnswerMemory(2_500, pool).lease()) {
            pool.take(1_000);
            assertRefused(lease, ErrorCode.OVERLOADED);
            pool.giveBack(1_000);
            lease.holdKeys(KILOBYTE);
            assertThat(pool.usedBytes()).isEqualTo(KILOBYTE.getSerializedSize());
        }
        assertThat(pool.usedBytes()).isZero();
    }

    private static void assertRefused(AnswerMemory.Lease lease, ErrorCode code) {
        assertThatThrownBy(() -> lease.holdKeys(KILOBYTE))
                .isInstanceOfSatisfying(
                        KindredException.class, e -> assertThat(e.code()).isEqualTo(code));
    }
}
