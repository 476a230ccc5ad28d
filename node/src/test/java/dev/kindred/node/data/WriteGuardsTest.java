package dev.kindred.node.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ShardWrite;
import dev.kindred.proto.internal.WriteBatch;
import dev.kindred.proto.v1.DeleteAction;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexAction;
import dev.kindred.runtime.memory.HeapPool;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.AlreadyClosedException;
import org.junit.jupiter.api.Test;

class WriteGuardsTest {
    private static final long MB = 1 << 20;
    private static final WriteBatch INDEX = WriteBatch.newBuilder()
            .addWrites(ShardWrite.newBuilder().setIndex(IndexAction.getDefaultInstance()))
            .build();
    private static final WriteBatch DELETE = WriteBatch.newBuilder()
            .addWrites(ShardWrite.newBuilder().setDelete(DeleteAction.getDefaultInstance()))
            .build();

    @Test
    void aNearlyFullDiskTakesOnlyDeletesUntilSpaceReturns() {
        AtomicLong free = new AtomicLong(400 * MB);
        DiskGuard guard = new DiskGuard(() -> 10_000 * MB, free::get);

        assertRefused(() -> guard.check(INDEX), ErrorCode.DISK_FULL);
        assertThatNoException().isThrownBy(() -> guard.check(DELETE));
        free.set(100 * MB);
        assertRefused(() -> guard.check(DELETE), ErrorCode.DISK_FULL);
        free.set(600 * MB);
        assertThatNoException().isThrownBy(() -> guard.check(INDEX));
    }

    @Test
    void aShardNearLucenesLimitTakesOnlyDeletes() {
        assertThatNoException().isThrownBy(() -> DocumentCeiling.check(DocumentCeiling.MAX_DOCUMENTS - 1, INDEX));
        assertRefused(() -> DocumentCeiling.check(DocumentCeiling.MAX_DOCUMENTS, INDEX), ErrorCode.LIMIT_EXCEEDED);
        assertThatNoException().isThrownBy(() -> DocumentCeiling.check(DocumentCeiling.MAX_DOCUMENTS, DELETE));
    }

    @Test
    void writesAreRefusedWhileOthersFillTheBudget() {
        WriteBudget budget = new WriteBudget(10 * MB, HeapPool.unlimited());
        CompletableFuture<String> large = new CompletableFuture<>();
        CompletableFuture<String> admitted = budget.admit(50 * MB, () -> large);

        assertRefused(() -> budget.admit(1, CompletableFuture<String>::new).join(), ErrorCode.OVERLOADED);
        large.completeExceptionally(new IOException("lost"));
        assertThat(admitted).isCompletedExceptionally();
        assertThatThrownBy(() -> budget.admit(9 * MB, () -> {
                    throw new IllegalStateException("not started");
                }))
                .hasMessage("not started");
        assertThat(budget.admit(4 * MB, CompletableFuture<String>::new)).isNotDone();
        assertThat(budget.admit(4 * MB, CompletableFuture<String>::new)).isNotDone();
    }

    @Test
    void aGroupTakesNoWritesWhileAnEarlierOneHasWaitedTooLong() {
        AtomicLong nanos = new AtomicLong();
        WriteQueue queue = new WriteQueue(nanos::get);
        CompletableFuture<String> first = new CompletableFuture<>();
        assertThat(queue.admit(() -> first)).isNotDone();
        nanos.set(WriteQueue.MAX_WAIT.toNanos());
        assertThat(queue.admit(CompletableFuture<String>::new)).isNotDone();

        nanos.incrementAndGet();
        assertRefused(
                () -> assertThat(queue.admit(CompletableFuture<String>::new)).isNotDone(), ErrorCode.OVERLOADED);
        first.completeExceptionally(new IllegalStateException());
        assertThat(queue.admit(CompletableFuture<String>::new)).isNotDone();
    }

    @Test
    void onlyABugMakesAnEntryPoison() {
        assertThat(ShardMachine.isBug(new IOException("wrapped", new IllegalStateException())))
                .isTrue();
        assertThat(ShardMachine.isBug(new IOException("wrapped", new StackOverflowError())))
                .isTrue();
        assertThat(ShardMachine.isBug(new IOException("no space left on device")))
                .isFalse();
        assertThat(ShardMachine.isBug(new IOException("wrapped", new OutOfMemoryError())))
                .isFalse();
        assertThat(ShardMachine.isBug(new AlreadyClosedException("closed"))).isFalse();
    }

    private static void assertRefused(Runnable write, ErrorCode code) {
        assertThatThrownBy(write::run)
                .isInstanceOfSatisfying(
                        KindredException.class, e -> assertThat(e.code()).isEqualTo(code));
    }
}
