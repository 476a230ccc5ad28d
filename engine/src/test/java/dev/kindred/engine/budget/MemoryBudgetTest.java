package dev.kindred.engine.budget;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.runtime.memory.HeapPool;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
    private final MemoryBudget budget = new MemoryBudget(10_000);

    @Test
    void aSearchThatCanNeverFitIsToldSo() {
        try (SearchAccount account = budget.open(Cancellation.NEVER)) {
            account.reserve(6_000, "buckets");
            assertRefused(account, 6_000, ErrorCode.LIMIT_EXCEEDED);
            assertRefused(account, Long.MAX_VALUE, ErrorCode.LIMIT_EXCEEDED);
            assertThat(budget.usedBytes()).isEqualTo(6_000);
        }
    }

    @Test
    void aSearchThatIsCrowdedOutMayRetry() {
        try (SearchAccount second = budget.open(Cancellation.NEVER)) {
            try (SearchAccount first = budget.open(Cancellation.NEVER)) {
                first.reserve(6_000, "buckets");
                assertRefused(second, 6_000, ErrorCode.OVERLOADED);
            }
            second.reserve(6_000, "buckets");
        }
        assertThat(budget.usedBytes()).isZero();
        assertThat(budget.refusals()).isEqualTo(1);
    }

    @Test
    void aSearchIsNotToldToWaitForItsOwnShardsOrForCrumbs() {
        try (SearchAccount first = budget.open(Cancellation.NEVER, "wide");
                SearchAccount second = budget.open(Cancellation.NEVER, "wide");
                SearchAccount other = budget.open(Cancellation.NEVER, "other")) {
            first.reserve(6_000, "buckets");
            assertRefused(second, 6_000, ErrorCode.LIMIT_EXCEEDED);
            assertRefused(other, 6_000, ErrorCode.OVERLOADED);

            first.release(5_900);
            assertRefused(other, 9_950, ErrorCode.LIMIT_EXCEEDED);
        }
    }

    @Test
    void closingTwiceGivesBackOnce() {
        SearchAccount account = budget.open(Cancellation.NEVER);
        account.reserve(100, "scratch");
        account.close();
        account.close();
        assertThat(budget.usedBytes()).isZero();
    }

    @Test
    void scratchIsCountedWhileLentAndReusedUnlessItIsTooLargeToKeep() {
        try (SearchAccount account = budget.open(Cancellation.NEVER)) {
            int[] small = account.borrowZeros(100, "scratch");
            int[] large = account.borrowZeros(1000, "scratch");
            assertThat(budget.usedBytes()).isEqualTo((long) Integer.BYTES * (small.length + large.length));
            account.returnZeros(small);
            account.returnZeros(large);
            assertThat(budget.usedBytes()).isZero();
            assertThat(account.borrowZeros(1000, "scratch")).isNotSameAs(large);
            assertThat(account.borrowZeros(90, "scratch")).isSameAs(small);
        }
    }

    @Test
    void aSearchWaitsForOtherWorkInThePoolWhichIdleScratchNeverKeepsOut() {
        HeapPool pool = new HeapPool(8_000);
        try (SearchAccount account = new MemoryBudget(10_000, pool).open(Cancellation.NEVER)) {
            account.returnZeros(account.borrowZeros(400, "scratch"));
            assertThat(pool.usedBytes()).isGreaterThanOrEqualTo(1_600);

            assertThat(pool.tryTake(7_000, 0)).isTrue();
            assertRefused(account, 2_000, ErrorCode.OVERLOADED);
            pool.giveBack(7_000);
            assertRefused(account, 8_500, ErrorCode.LIMIT_EXCEEDED);
            account.reserve(2_000, "buckets");
        }
        assertThat(pool.usedBytes()).isZero();
    }

    private static void assertRefused(SearchAccount account, long bytes, ErrorCode code) {
        assertThatExceptionOfType(KindredException.class)
                .isThrownBy(() -> account.reserve(bytes, "buckets"))
                .withMessageContaining("buckets")
                .satisfies(refusal -> assertThat(refusal.code()).isEqualTo(code));
    }
}
