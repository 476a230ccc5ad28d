package dev.kindred.faults;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** Plays one schedule of faults, each on a thread of its own, and notes when everything happened. */
final class Episode {
    private final List<Fault> faults;
    private final FaultInjector injector;
    private final Queue<Runnable> lastingEnds = new ConcurrentLinkedQueue<>();
    private final Queue<String> events = new ConcurrentLinkedQueue<>();
    private final AtomicInteger inflicted = new AtomicInteger();

    Episode(List<Fault> faults, FaultInjector injector) {
        this.faults = faults;
        this.injector = injector;
    }

    /** Returns once every fault has begun, and all but the lasting one have ended. */
    void play() throws InterruptedException, ExecutionException {
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            for (Future<Void> fault :
                    threads.invokeAll(faults.stream().map(this::taskOf).toList())) {
                fault.get();
            }
        }
    }

    /** The node that is still out after {@link #play}. */
    Optional<String> absentNode() {
        return faults.stream().filter(Fault::isLasting).map(Fault::node).findFirst();
    }

    void endLastingFault() {
        lastingEnds.forEach(Runnable::run);
    }

    /** How many faults found something to harm. */
    int inflicted() {
        return inflicted.get();
    }

    /** With the time of day, to be read beside the nodes' logs. */
    void note(String event) {
        events.add(LocalTime.now(ZoneId.systemDefault()).truncatedTo(ChronoUnit.MILLIS) + " " + event);
    }

    @Override
    public String toString() {
        return faults.stream().map(Fault::toString).collect(Collectors.joining("\n", "Schedule:\n", "\nEvents:\n"))
                + String.join("\n", events);
    }

    private Callable<Void> taskOf(Fault fault) {
        return () -> {
            Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(fault.startMillis()));
            String name = fault.kind() + " of " + fault.node();
            note(name + " begins");
            Optional<Runnable> end = injector.begin(fault);
            if (end.isEmpty()) {
                note(name + " found nothing to harm");
                return null;
            }
            if (fault.kind() != Fault.Kind.LULL) {
                inflicted.incrementAndGet();
            }

            Runnable noted = () -> {
                end.get().run();
                note(name + " has ended");
            };
            if (fault.isLasting()) {
                lastingEnds.add(noted);
            } else {
                Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(fault.lengthMillis()));
                noted.run();
            }
            return null;
        };
    }
}
