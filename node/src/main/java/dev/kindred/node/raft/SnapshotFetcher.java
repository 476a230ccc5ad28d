package dev.kindred.node.raft;

import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.FetchSnapshotRequest;
import dev.kindred.proto.internal.GroupSnapshotsGrpc;
import dev.kindred.proto.internal.SnapshotChunk;
import io.grpc.Channel;
import io.grpc.Context;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.apache.lucene.util.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies a peer's snapshot into a group's folder, checksummed and synced. */
final class SnapshotFetcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SnapshotFetcher.class);
    private static final Pattern FILE_NAME = Pattern.compile("[\\w-][\\w.-]*");

    /** Long enough for the peer to take its snapshot, or to verify a large file before it sends it. */
    private static final Duration MAX_SILENCE = Duration.ofSeconds(60);

    private final String group;
    private final Function<String, Channel> channels;
    private final ScheduledExecutorService timer;
    private final Context.CancellableContext lifetime = Context.ROOT.withCancellation();

    SnapshotFetcher(String group, Function<String, Channel> channels, ScheduledExecutorService timer) {
        this.group = group;
        this.channels = channels;
        this.timer = timer;
    }

    void fetch(String nodeId, GroupFolder folder) throws IOException {
        Path target = folder.startIncoming();
        Context.CancellableContext transfer = lifetime.withCancellation();
        AtomicLong chunks = new AtomicLong();
        Future<?> watchdog = cancelWhenSilent(transfer, chunks);
        Context previous = transfer.attach();
        try {
            Iterator<SnapshotChunk> stream = GroupSnapshotsGrpc.newBlockingStub(channels.apply(nodeId))
                    .fetch(FetchSnapshotRequest.newBuilder().setGroup(group).build());
            long bytes = 0;
            while (stream.hasNext()) {
                bytes += receiveFile(stream, target, chunks);
            }
            folder.finishIncoming();
            LOG.info("Fetched a snapshot of group [{}] from node [{}]: {} bytes", group, nodeId, bytes);
        } catch (RuntimeException e) {
            throw new IOException(
                    "cannot fetch a snapshot from node [" + nodeId + "]: "
                            + Statuses.toException(e).reason(),
                    e);
        } finally {
            watchdog.cancel(false);
            transfer.detachAndCancel(previous, null);
            // What a failed transfer has written may be what keeps the disk full.
            IOUtils.rm(target);
        }
    }

    /** Ends the transfer that is under way, and any later one. */
    @Override
    public void close() {
        lifetime.close();
    }

    private Future<?> cancelWhenSilent(Context.CancellableContext transfer, AtomicLong chunks) {
        Runnable check = () -> {
            if (chunks.getAndSet(0) == 0) {
                transfer.cancel(new TimeoutException("the peer has gone silent"));
            }
        };
        return timer.scheduleWithFixedDelay(
                check, MAX_SILENCE.toMillis(), MAX_SILENCE.toMillis(), TimeUnit.MILLISECONDS);
    }

    private static long receiveFile(Iterator<SnapshotChunk> stream, Path target, AtomicLong chunks) throws IOException {
        SnapshotChunk chunk = stream.next();
        String name = chunk.getFile();
        if (!FILE_NAME.matcher(name).matches()) {
            throw new IOException("a snapshot cannot hold a file named [" + name + "]");
        }
        Path file = target.resolve(name);
        CRC32C checksum = new CRC32C();
        try (OutputStream output =
                new CheckedOutputStream(Files.newOutputStream(file, StandardOpenOption.CREATE_NEW), checksum)) {
            for (; ; chunk = stream.next()) {
                chunks.incrementAndGet();
                chunk.getContent().writeTo(output);
                if (chunk.hasChecksum()) {
                    break;
                }
            }
        }
        if (chunk.getChecksum() != (int) checksum.getValue()) {
            throw new IOException("file [" + name + "] changed on its way here");
        }
        IOUtils.fsync(file, false);
        return Files.size(file);
    }
}
