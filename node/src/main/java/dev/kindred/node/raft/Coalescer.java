package dev.kindred.node.raft;

import dev.kindred.runtime.threads.Background;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Runs a task on request, in the background, one run at a time. Requests that wait for the same run share it. */
public final class Coalescer<T> {
    private final Callable<T> task;
    private @Nullable CompletableFuture<T> waiting;
    private boolean running;

    public Coalescer(Callable<T> task) {
        this.task = task;
    }

    /** The outcome of a run that starts after this call. */
    public synchronized CompletableFuture<T> next() {
        if (waiting == null) {
            waiting = new CompletableFuture<>();
        }
        if (!running) {
            running = true;
            Background.start(this::runWhileRequested);
        }
        return waiting;
    }

    /** Asks for a run whose outcome is of no interest. */
    public void request() {
        var unused = next();
    }

    private void runWhileRequested() {
        for (CompletableFuture<T> outcome = take(); outcome != null; outcome = take()) {
            try {
                outcome.complete(task.call());
            } catch (Throwable e) {
                outcome.completeExceptionally(e);
            }
        }
    }

    private synchronized @Nullable CompletableFuture<T> take() {
        CompletableFuture<T> taken = waiting;
        waiting = null;
        running = taken != null;
        return taken;
    }
}
