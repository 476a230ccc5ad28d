package dev.kindred.runtime.memory;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import io.grpc.Context;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One request's part of the {@link RequestBudget}, held from its first byte until its answer has been sent. It travels
 * in the gRPC {@link Context}, so that any layer can charge it. Thread-safe.
 */
public final class RequestShare implements AutoCloseable {
    private static final Context.Key<@Nullable RequestShare> CURRENT = Context.key("request-share");
    private static final int CHUNK_BYTES = 64 << 10;

    private final RequestBudget budget;
    private final List<Runnable> releases = new ArrayList<>();
    private long receivedBytes;
    private long parsedBytes;
    private long heldBytes;
    private long answerBytes;
    private boolean closed;

    /** Closing it ends the charge of {@link #duplicate}. */
    public interface Duplicate extends AutoCloseable {
        @Override
        void close();
    }

    RequestShare(RequestBudget budget) {
        this.budget = budget;
    }

    /** Charges the current request, if there is one, for objects that are made from its bytes. */
    public static void reserve(long bytes) {
        RequestShare share = CURRENT.get();
        if (share != null) {
            share.addParsed(bytes);
        }
    }

    /** Gives memory back once the current request's answer has been sent, or now if there is no such request. */
    public static void afterAnswer(Runnable release) {
        RequestShare share = CURRENT.get();
        if (share == null || !share.defer(release)) {
            release.run();
        }
    }

    /** What the current request and its answer so far have borrowed from the {@link HeapPool}; 0 if there is none. */
    public static long borrowedBytes() {
        RequestShare share = CURRENT.get();
        return share == null ? 0 : share.addAnswer(0);
    }

    /** Notes a change in what the current request's answer has borrowed, for {@link #borrowedBytes}. */
    public static void noteAnswer(long bytes) {
        RequestShare share = CURRENT.get();
        if (share != null) {
            share.addAnswer(bytes);
        }
    }

    /** Charges the current request, if there is one, for part of its answer that cannot be refused any more. */
    public static void holdUntilAnswered(long bytes) {
        RequestShare share = CURRENT.get();
        if (share != null) {
            HeapPool pool = share.budget.pool();
            pool.take(bytes);
            afterAnswer(() -> pool.giveBack(bytes));
        }
    }

    /** Makes a call whose answer is not sent on, and so need not be held until the current request ends. */
    public static <T> T apart(Supplier<T> call) {
        Context apart = Context.current().withValue(CURRENT, null);
        Context previous = apart.attach();
        try {
            return call.get();
        } finally {
            apart.detach(previous);
        }
    }

    /** The current context, with this as its request's share. */
    public Context context() {
        return Context.current().withValue(CURRENT, this);
    }

    /** Refuses a request by its size alone, which may be known before any of it has come. */
    public void checkSize(long bytes) {
        if (bytes > budget.maxRequestBytes()) {
            throw tooLarge("is larger than");
        }
    }

    /** Notes that at least so many bytes of the request are in memory. */
    public synchronized void receive(long totalBytes) {
        checkSize(totalBytes);
        receivedBytes = Math.max(receivedBytes, totalBytes);
        settle();
    }

    /**
     * Reads the request, and charges its bytes as they come. So a stalled sender holds only what it has sent, and a
     * compressed request is refused before it has been inflated.
     *
     * @param likelyBytes negative if it is not known
     */
    @SuppressWarnings("try") // the duplicate is held, not used
    public byte[] read(InputStream input, long likelyBytes) throws IOException {
        List<byte[]> chunks = new ArrayList<>();
        int total = 0;
        for (int wanted = likelyBytes < 0 ? CHUNK_BYTES : (int) Math.min(likelyBytes + 1, CHUNK_BYTES); wanted > 0; ) {
            byte[] chunk = input.readNBytes(wanted);
            total += chunk.length;
            receive(total);
            chunks.add(chunk);
            wanted = chunk.length == wanted ? CHUNK_BYTES : 0;
        }
        if (chunks.size() == 1) {
            return chunks.get(0);
        }
        try (Duplicate unused = duplicate(total)) {
            ByteBuffer whole = ByteBuffer.allocate(total);
            chunks.forEach(whole::put);
            return whole.array();
        }
    }

    /** Charges for the moment in which the request is in memory twice, as it is joined or parsed. */
    public Duplicate duplicate(long bytes) {
        if (!budget.pool().tryTake(bytes, 0)) {
            throw overloaded();
        }
        return () -> budget.pool().giveBack(bytes);
    }

    /** Charges for objects that are made from the request's bytes, which can be many times as large. */
    public synchronized void addParsed(long bytes) {
        parsedBytes += bytes;
        if (parsedBytes > budget.maxRequestBytes()) {
            throw tooLarge("has so many parts that it needs more memory than");
        }
        settle();
    }

    @Override
    public synchronized void close() {
        closed = true;
        settle();
        releases.forEach(Runnable::run);
        releases.clear();
    }

    private synchronized long addAnswer(long bytes) {
        answerBytes += bytes;
        return heldBytes + answerBytes;
    }

    private synchronized boolean defer(Runnable release) {
        return !closed && releases.add(release);
    }

    /** A request within both of its limits fits if it is the only large one. */
    private void settle() {
        long wantedBytes = closed ? 0 : Math.min(receivedBytes + parsedBytes, budget.budgetBytes());
        boolean fits = budget.tryResize(heldBytes, wantedBytes);
        heldBytes = fits ? wantedBytes : 0;
        if (!fits) {
            throw overloaded();
        }
    }

    private static KindredException overloaded() {
        return new KindredException(ErrorCode.OVERLOADED, "the node has too many requests in memory; retry later");
    }

    private KindredException tooLarge(String how) {
        int limitBytes = budget.maxRequestBytes();
        String limit = limitBytes >= 1 << 20 ? (limitBytes >> 20) + " MB" : limitBytes + " bytes";
        return new KindredException(
                ErrorCode.REQUEST_TOO_LARGE,
                "the request " + how + " this node's limit of " + limit + "; send it in smaller parts");
    }
}
