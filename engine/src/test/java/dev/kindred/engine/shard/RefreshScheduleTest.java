package dev.kindred.engine.shard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.routing.catalog.IndexMetadata;
import dev.kindred.runtime.time.ManualClock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefreshScheduleTest {
    private final ManualClock clock = new ManualClock();
    private final Deque<Runnable> timers = new ArrayDeque<>();
    private final AtomicInteger refreshes = new AtomicInteger();

    @ParameterizedTest
    @CsvSource({
        "false, false, 29000, true",
        "false, false, 30000, false",
        "false, true, 900, true",
        "false, true, 1000, false",
        "true, true, 60000, true"
    })
    void aRefreshIsMadeAheadOrElseLeftToTheNextSearch(
            boolean ownInterval, boolean busy, long millisSinceSearch, boolean ahead) {
        IndexSettings.Builder settings = IndexSettings.newBuilder();
        if (ownInterval) {
            settings.setRefreshIntervalMillis(1_000);
        }
        RefreshSchedule schedule = new RefreshSchedule(new Node(timers, busy), clock, refreshes::incrementAndGet);
        schedule.searched();
        schedule.written(IndexMetadata.standalone("index", settings.build(), Mapping.getDefaultInstance()));
        clock.advanceMillis(millisSinceSearch);

        timers.remove().run();

        assertThat(refreshes).hasValue(ahead ? 1 : 0);
        assertThat(schedule.isOverdue()).isEqualTo(!ahead);
    }

    private record Node(Deque<Runnable> timers, boolean isBusy) implements RefreshSchedule.Refreshers {
        @Override
        public Future<?> schedule(Runnable refresh, long delayMillis) {
            timers.add(refresh);
            return new CompletableFuture<>();
        }
    }
}
