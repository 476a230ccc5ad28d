package dev.kindred.cli.load;

import dev.kindred.cli.terminal.Progress;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.client.bulk.WriteStream;
import dev.kindred.proto.v1.DocumentsGrpc;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndicesGrpc;
import dev.kindred.proto.v1.RefreshRequest;
import dev.kindred.proto.v1.ShardFailure;
import dev.kindred.proto.v1.WriteOutcome;
import dev.kindred.proto.v1.WriteResult;
import io.grpc.Channel;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;

/** Sends documents to an index and counts the results. Each rejected document is reported with where it came from. */
final class DocumentSender {
    private final Channel api;
    private final String index;
    private final Progress progress;
    private final DoubleSupplier fractionDone;
    private final AtomicLong accepted = new AtomicLong();
    private final AtomicLong replaced = new AtomicLong();
    private final AtomicLong rejected = new AtomicLong();

    DocumentSender(Channel api, String index, Progress progress, DoubleSupplier fractionDone) {
        this.api = api;
        this.index = index;
        this.progress = progress;
        this.fractionDone = fractionDone;
    }

    <T> WriteStream<T> open(BiConsumer<T, WriteResult> results) {
        return new WriteStream<>(DocumentsGrpc.newBlockingStub(api)::bulk, WriteStream.BatchSize.DEFAULT, results);
    }

    /** @param place where the document came from, such as "line 7" */
    void record(String place, WriteResult result) {
        if (result.hasFailure()) {
            reject(place, result.getFailure().getReason());
            return;
        }
        if (result.getOutcome() == WriteOutcome.WRITE_UPDATED) {
            replaced.incrementAndGet();
        }
        progress.update(accepted.incrementAndGet(), fractionDone.getAsDouble());
    }

    void reject(String place, String reason) {
        rejected.incrementAndGet();
        progress.note(place + ": " + reason);
    }

    long accepted() {
        return accepted.get();
    }

    /** Makes the documents searchable, prints the counts, and returns the exit code. */
    int finish(PrintWriter out) {
        RefreshRequest refresh = RefreshRequest.newBuilder()
                .setIndices(IndexSelector.newBuilder().addNames(index).setIgnoreUnavailable(true))
                .build();
        List<ShardFailure> failures =
                IndicesGrpc.newBlockingStub(api).refresh(refresh).getFailuresList();
        failures.forEach(failure -> progress.note("Shard " + failure.getShard() + " did not refresh: "
                + failure.getFailure().getReason()));
        progress.close();
        out.printf(
                Locale.ROOT,
                "Loaded %s into %s in %.1f s",
                TerminalText.count(accepted.get(), "document"),
                index,
                progress.elapsedSeconds());
        if (replaced.get() > 0) {
            out.printf(Locale.ROOT, "; %,d replaced a document with the same id", replaced.get());
        }
        if (rejected.get() > 0) {
            out.printf(Locale.ROOT, "; %,d rejected", rejected.get());
        }
        out.println(".");
        return rejected.get() == 0 && failures.isEmpty() ? 0 : 1;
    }
}
