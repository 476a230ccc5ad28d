package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SyncedEntriesTest {
    private final SyncedEntries synced = new SyncedEntries();

    @Test
    void entriesThatReplaceOthersCountOnlyAfterTheirOwnSync() throws Exception {
        assertThat(synced.include(9, () -> 9)).isTrue();
        assertThat(synced.include(10, () -> 9)).isFalse();

        CompletableFuture<Void> truncation = synced.truncating(8);
        // The writer still syncs old entries that were queued before the truncation.
        synced.syncing();
        assertThat(synced.include(7, () -> 9)).isTrue();
        assertThat(synced.include(8, () -> 9)).isFalse();

        truncation.get();
        assertThat(synced.include(8, () -> 9)).isFalse();
        synced.syncing();
        assertThat(synced.include(8, () -> 7)).isFalse();
        assertThat(synced.include(8, () -> 8)).isTrue();
    }
}
