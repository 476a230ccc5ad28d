package dev.kindred.runtime.threads;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.proto.errors.Statuses;
import io.grpc.Context;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Runs blocking calls side by side, each under the caller's deadline, cancellation and credentials. */
public final class Scatter {
    /** How many calls of one request are under way at once, so that a wide one cannot fill the shards' queues. */
    private static final int MAX_CONCURRENT_CALLS = 32;

    private Scatter() {}

    /**
     * Calls once for each item and waits for all. The caller's thread takes part, so a lone call costs no thread,
     * and when no helper is free it makes the calls one after another.
     *
     * @return the outcomes, in the order of the items
     */
    public static <I, T> List<Outcome<T>> each(List<I> items, Function<I, T> call) {
        if (items.size() == 1) {
            return List.of(attempt(call, items.getFirst()));
        }
        AtomicReferenceArray<Outcome<T>> outcomes = new AtomicReferenceArray<>(items.size());
        AtomicInteger next = new AtomicInteger();
        CountDownLatch unfinished = new CountDownLatch(items.size());
        Runnable worker = Context.current().wrap(() -> {
            for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                try {
                    outcomes.set(i, attempt(call, items.get(i)));
                } finally {
                    unfinished.countDown();
                }
            }
        });
        int wanted = Math.min(items.size(), MAX_CONCURRENT_CALLS) - 1;
        while (wanted > 0 && next.get() < items.size() && Background.tryStart(worker)) {
            wanted--;
        }
        worker.run();
        Uninterruptibles.awaitUninterruptibly(unfinished);
        return IntStream.range(0, items.size()).mapToObj(outcomes::get).toList();
    }

    /** Like {@link #each}, but once all have ended it throws the first failure. */
    public static <I, T> List<T> all(List<I> items, Function<I, T> call) {
        return each(items, call).stream().map(Outcome::orThrow).toList();
    }

    private static <I, T> Outcome<T> attempt(Function<I, T> call, I item) {
        try {
            return new Outcome.Success<>(call.apply(item));
        } catch (RuntimeException | Error e) {
            // An error on a helper's thread would otherwise leave its item with no outcome.
            return new Outcome.Failed<>(Statuses.toException(e));
        }
    }
}
