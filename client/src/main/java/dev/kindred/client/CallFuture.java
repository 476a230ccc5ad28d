package dev.kindred.client;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;

/**
 * The answer to one request. Cancelling it, or any future that is derived from it, cancels the request, as with the
 * JDK's HTTP client.
 */
final class CallFuture<T> extends CompletableFuture<T> {
    private final Future<?> first;

    CallFuture() {
        this.first = this;
    }

    private CallFuture(Future<?> first) {
        this.first = first;
    }

    @Override
    public <U> CompletableFuture<U> newIncompleteFuture() {
        return new CallFuture<>(first);
    }

    @Override
    public boolean cancel(boolean mayInterrupt) {
        boolean cancelled = super.cancel(mayInterrupt);
        if (cancelled && !first.isDone()) {
            first.cancel(mayInterrupt);
        }
        return cancelled;
    }
}
