package dev.kindred.coordinator.cluster;

import dev.kindred.proto.errors.Statuses;
import io.grpc.Context;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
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
     * Calls once for each item and waits for all. The caller's thread takes part, so a lone call costs no thread.
     *
     * @return the outcomes, in the order of the items
     */
    public static <I, T> List<Outcome<T>> each(List<I> items, Function<I, T> call) {
        if (items.size() == 1) {
            return List.of(attempt(call, items.getFirst()));
        }
        AtomicReferenceArray<Outcome<T>> outcomes = new AtomicReferenceArray<>(items.size());
        AtomicInteger next = new AtomicInteger();
        Runnable worker = () -> {
            for (int i = next.getAndIncrement(); i < items.size(); i = next.getAndIncrement()) {
                outcomes.set(i, attempt(call, items.get(i)));
            }
        };
        try (ExecutorService helpers = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int i = 1; i < Math.min(items.size(), MAX_CONCURRENT_CALLS); i++) {
                helpers.execute(Context.current().wrap(worker));
            }
            worker.run();
        }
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
