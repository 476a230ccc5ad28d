package dev.kindred.testing.processes;

import com.google.common.util.concurrent.Uninterruptibles;
import io.grpc.StatusRuntimeException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.function.Supplier;

/** Repeats assertions about a live cluster until they hold. */
public final class Eventually {
    /** Generous, since it only runs out when a test fails, and the machine may be loaded. */
    public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("kindred.patience.seconds", 180));

    private static final Duration PAUSE = Duration.ofMillis(200);

    private Eventually() {}

    public static void holds(Runnable assertions) {
        gives(() -> {
            assertions.run();
            return true;
        });
    }

    /** The first value that comes without a failed assertion or a broken connection. */
    public static <T> T gives(Supplier<T> attempt) {
        long endNanos = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            try {
                return attempt.get();
            } catch (AssertionError | UncheckedIOException | StatusRuntimeException e) {
                if (System.nanoTime() - endNanos > 0) {
                    throw e;
                }
                Uninterruptibles.sleepUninterruptibly(PAUSE);
            }
        }
    }
}
