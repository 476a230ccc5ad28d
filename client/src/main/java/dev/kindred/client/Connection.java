package dev.kindred.client;

import dev.kindred.client.errors.KindredClientException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.MethodDescriptor;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The endpoints and threads that all of a client's indices share. Its threads are daemons. */
final class Connection implements AutoCloseable {
    private final Endpoints endpoints;
    private final Duration reconnectFor;
    private final ExecutorService workers = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "kindred-client");
        thread.setDaemon(true);
        return thread;
    });
    private volatile boolean closed;

    Connection(Endpoints endpoints, Duration reconnectFor) {
        this.endpoints = endpoints;
        this.reconnectFor = reconnectFor;
    }

    <Q, R> CompletableFuture<R> call(
            MethodDescriptor<Q, R> method, Q request, RetryPolicy retryPolicy, Duration timeout) {
        return new Call<>(this, method, request, retryPolicy, timeout).start();
    }

    /** Runs work of many blocking steps on a thread of its own. */
    <R> CompletableFuture<R> inBackground(Supplier<R> work) {
        return CompletableFuture.supplyAsync(work, this::execute);
    }

    void later(long millis, Runnable task) {
        CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS, this::execute)
                .execute(task);
    }

    /** After closing, a task still runs, so that it fails its call rather than leave the caller waiting. */
    private void execute(Runnable task) {
        try {
            workers.execute(task);
        } catch (RejectedExecutionException afterClose) {
            task.run();
        }
    }

    /** Waits, and throws a failure as itself, with the caller's stack. An interrupt cancels the request. */
    static <R> R await(CompletableFuture<R> answer) {
        try {
            return answer.get();
        } catch (InterruptedException e) {
            answer.cancel(false);
            Thread.currentThread().interrupt();
            throw KindredClientException.of(ErrorCode.CANCELLED, "interrupted while waiting for the cluster", e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof KindredClientException failure) {
                throw (KindredClientException) failure.fillInStackTrace();
            }
            throw e.getCause() instanceof RuntimeException unchecked
                    ? unchecked
                    : new CompletionException(e.getCause());
        }
    }

    /** Recovers from one kind of failure with a fallback. */
    static <R> CompletableFuture<R> recover(
            CompletableFuture<R> answer, ErrorCode code, Supplier<CompletableFuture<R>> instead) {
        return answer.exceptionallyCompose(thrown -> {
            Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : thrown;
            return cause instanceof KindredClientException failure && failure.code() == code
                    ? instead.get()
                    : CompletableFuture.failedFuture(thrown);
        });
    }

    static Duration positive(Duration time) {
        if (time.isNegative() || time.isZero()) {
            throw new IllegalArgumentException("the time must be more than zero, but is " + time);
        }
        return time;
    }

    Endpoints endpoints() {
        return endpoints;
    }

    Duration reconnectFor() {
        return reconnectFor;
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void close() {
        closed = true;
        endpoints.close();
        workers.shutdown();
    }
}
