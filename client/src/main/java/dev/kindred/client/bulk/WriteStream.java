package dev.kindred.client.bulk;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.v1.BulkRequest;
import dev.kindred.proto.v1.BulkResponse;
import dev.kindred.proto.v1.DocumentWrite;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.WriteResult;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Sends writes in batches and in order, one batch being filled while the one before is under way.
 *
 * <p>{@link #add} blocks while both are full, so memory stays bounded however fast the producer is. Only writes that
 * the cluster refused as overloaded, and so did not apply, are sent again. Not thread-safe.
 *
 * @param <T> what the caller attaches to a write, to recognise its result
 */
public final class WriteStream<T> implements AutoCloseable {
    private static final int MAX_ATTEMPTS = 12;
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 5_000;

    private final Function<BulkRequest, BulkResponse> bulk;
    private final BatchSize size;
    private final BiConsumer<T, WriteResult> results;
    private final ExecutorService sender = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "kindred-bulk");
        thread.setDaemon(true);
        return thread;
    });
    private List<Tagged<T>> filling = new ArrayList<>();
    private long fillingBytes;
    private CompletableFuture<Void> underWay = CompletableFuture.completedFuture(null);

    /** A batch is sent when it reaches either bound. */
    public record BatchSize(int writes, long bytes) {
        public static final BatchSize DEFAULT = new BatchSize(2_000, 4 << 20);
    }

    private record Tagged<T>(T tag, DocumentWrite write) {}

    /** @param results is told each write's result, failed or not, on the sending thread */
    public WriteStream(Function<BulkRequest, BulkResponse> bulk, BatchSize size, BiConsumer<T, WriteResult> results) {
        this.bulk = bulk;
        this.size = size;
        this.results = results;
    }

    /** @throws KindredException if an earlier batch failed as a whole; nothing is sent after that */
    public void add(T tag, DocumentWrite write) {
        // A write that is too large for the server then fails alone.
        if (fillingBytes + write.getSerializedSize() > size.bytes()) {
            send();
        }
        filling.add(new Tagged<>(tag, write));
        fillingBytes += write.getSerializedSize();
        if (filling.size() >= size.writes()) {
            send();
        }
    }

    /** Returns once every write added so far has its result. */
    public void flush() {
        send();
        awaitUnderWay();
    }

    @Override
    public void close() {
        try {
            flush();
        } finally {
            sender.shutdown();
        }
    }

    /** Starts sending what has been added, without waiting for its results. */
    public void send() {
        if (!filling.isEmpty()) {
            awaitUnderWay();
            List<Tagged<T>> batch = filling;
            filling = new ArrayList<>();
            fillingBytes = 0;
            underWay = CompletableFuture.runAsync(() -> deliver(batch), sender);
        }
    }

    private void awaitUnderWay() {
        try {
            underWay.join();
        } catch (CompletionException e) {
            throw new KindredException(Statuses.toException(e).failure());
        }
    }

    private void deliver(List<Tagged<T>> batch) {
        List<Tagged<T>> waiting = batch;
        for (int attempt = 1; !waiting.isEmpty(); attempt++) {
            if (attempt > 1) {
                pause(Math.min(FIRST_PAUSE_MILLIS << (attempt - 2), LONGEST_PAUSE_MILLIS));
            }
            List<WriteResult> answers = call(waiting);
            List<Tagged<T>> again = new ArrayList<>();
            for (int i = 0; i < waiting.size(); i++) {
                if (answers.get(i).getFailure().getCode() == ErrorCode.OVERLOADED && attempt < MAX_ATTEMPTS) {
                    again.add(waiting.get(i));
                } else {
                    results.accept(waiting.get(i).tag(), answers.get(i));
                }
            }
            waiting = again;
        }
    }

    private List<WriteResult> call(List<Tagged<T>> batch) {
        BulkRequest.Builder request = BulkRequest.newBuilder();
        batch.forEach(item -> request.addWrites(item.write()));
        try {
            return bulk.apply(request.build()).getResultsList();
        } catch (StatusRuntimeException | KindredException e) {
            KindredException failure = Statuses.toException(e);
            if (failure.code() != ErrorCode.OVERLOADED && failure.code() != ErrorCode.REQUEST_TOO_LARGE) {
                throw failure;
            }
            return Collections.nCopies(
                    batch.size(),
                    WriteResult.newBuilder().setFailure(failure.failure()).build());
        }
    }

    private static void pause(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KindredException(ErrorCode.CANCELLED, "interrupted while waiting to send a batch again", e);
        }
    }
}
