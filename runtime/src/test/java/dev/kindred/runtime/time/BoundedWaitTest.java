package dev.kindred.runtime.time;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Context;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class BoundedWaitTest {
    private final ManualClock clock = new ManualClock();

    @Test
    void pausesDoubleUpToALimitAndEndWithTheWait() {
        BoundedWait wait = BoundedWait.atMost(Duration.ofMillis(400), clock);
        List<Long> pauses = new ArrayList<>();
        while (!wait.isOver()) {
            long before = clock.nanos();
            wait.pause();
            pauses.add(clock.since(before).toMillis());
        }

        assertThat(pauses).containsExactly(5L, 10L, 20L, 40L, 80L, 100L, 100L, 45L);
        assertThat(wait.remaining()).isZero();
    }

    @Test
    void aWaitEndsBeforeTheCallersDeadline() throws Exception {
        try (ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
                Context.CancellableContext call = Context.current().withDeadlineAfter(1, TimeUnit.HOURS, timer)) {
            BoundedWait wait = call.call(() -> BoundedWait.atMost(Duration.ofDays(1), clock));
            assertThat(wait.isOver()).isFalse();

            clock.sleep(Duration.ofHours(1).minusMillis(50));
            assertThat(wait.isOver()).isTrue();
            timer.shutdownNow();
        }
    }

    @Test
    void anEndlessWaitDoesNotOverflow() {
        BoundedWait wait = BoundedWait.atMost(Duration.ofMillis(Long.MAX_VALUE), clock);
        clock.sleep(Duration.ofDays(365));

        assertThat(wait.isOver()).isFalse();
    }
}
