package dev.kindred.node.transport;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.kindred.runtime.threads.Background;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads that run gRPC's callbacks, and so the handlers. If the executor rejected a task, gRPC would leave its
 * call open forever, so at the limit a task waits for a thread. {@link CallLimit} refuses calls well before that.
 */
final class CallThreads implements Executor {
    private final ThreadPoolExecutor threads;
    private final ThreadPoolExecutor overflow = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().name("grpc-overflow").daemon().factory());

    CallThreads(int maxThreads) {
        threads = Background.threads("grpc-", maxThreads);
        threads.setRejectedExecutionHandler(
                (task, full) -> overflow.execute(() -> Uninterruptibles.putUninterruptibly(full.getQueue(), task)));
    }

    @Override
    public void execute(Runnable task) {
        threads.execute(task);
    }
}
