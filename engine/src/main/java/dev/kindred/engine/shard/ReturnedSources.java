package dev.kindred.engine.shard;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.kindred.proto.internal.ShardWriteResult;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The sources that the updates of one batch return. A batch may return 64 MB, every shard of a node may do so at once,
 * and none may be refused for that. So all but the first few go to a nameless file, which is mapped for as long as
 * anyone holds the results. Not thread-safe.
 */
final class ReturnedSources implements Closeable {
    private static final int MAX_HEAP_BYTES = 128 << 10;
    private static final int BYTES_PER_WRITE = 64 << 10;

    private final Path folder;
    private final ShardWriteResult[] results;
    private final List<Spilled> spilled = new ArrayList<>();
    private @Nullable FileChannel file;
    private int heapBytes;

    private record Spilled(int position, int length) {}

    ReturnedSources(Path folder, ShardWriteResult[] results) {
        this.folder = folder;
        this.results = results;
    }

    /** Gives a result its source, at once or in {@link #finish}. */
    void add(int position, ByteString source) throws IOException {
        if (source.size() <= MAX_HEAP_BYTES - heapBytes) {
            heapBytes += source.size();
            set(position, source);
            return;
        }
        if (file == null) {
            file = FileChannel.open(
                    folder.resolve("returned-sources.tmp"),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE);
        }
        // The JDK copies each write to a direct buffer of its size, which the thread then keeps.
        for (int at = 0; at < source.size(); ) {
            at += file.write(source.substring(at, Math.min(source.size(), at + BYTES_PER_WRITE))
                    .asReadOnlyByteBuffer());
        }
        spilled.add(new Spilled(position, source.size()));
    }

    void finish() throws IOException {
        if (file != null) {
            ByteBuffer mapped = file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
            int at = 0;
            for (Spilled source : spilled) {
                set(source.position, UnsafeByteOperations.unsafeWrap(mapped.slice(at, source.length)));
                at += source.length;
            }
        }
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(file);
    }

    private void set(int position, ByteString source) {
        results[position] = results[position].toBuilder().setSource(source).build();
    }
}
