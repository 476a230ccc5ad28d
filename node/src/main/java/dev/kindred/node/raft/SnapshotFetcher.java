package dev.kindred.node.raft;

import com.google.common.collect.Iterators;
import com.google.common.collect.PeekingIterator;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.node.files.Syncs;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.internal.FetchSnapshotRequest;
import dev.kindred.proto.internal.GroupSnapshotsGrpc;
import dev.kindred.proto.internal.SnapshotChunk;
import io.grpc.Channel;
import io.grpc.Context;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies a peer's snapshot into a group's folder, checksummed and synced. */
final class SnapshotFetcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SnapshotFetcher.class);
    private static final Pattern FILE_NAME = Pattern.compile("([\\w-]+/)?[\\w-][\\w.-]*");

    /** Long enough for the peer to take its snapshot. */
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

    /** Fetches from the first of some peers that can give a snapshot. */
    void fetch(List<String> nodeIds, GroupFolder folder) throws IOException {
        fromFirstOf(nodeIds, nodeId -> fetch(nodeId, folder));
    }

    /** Fills a folder with one part of a peer's snapshot. */
    void fetchPart(List<String> nodeIds, String part, Path target) throws IOException {
        fromFirstOf(nodeIds, nodeId -> {
            IOUtils.rm(target);
            receive(nodeId, part, Files.createDirectories(target));
            long bytes = syncFiles(target);
            LOG.info("Fetched [{}] of group [{}] from node [{}]: {} bytes", part, group, nodeId, bytes);
        });
    }

    private static void fromFirstOf(List<String> nodeIds, IOConsumer<String> attempt) throws IOException {
        IOException failure = new IOException("no peer has a snapshot to give");
        for (String nodeId : nodeIds) {
            try {
                attempt.accept(nodeId);
                return;
            } catch (IOException e) {
                failure = e;
            }
        }
        throw failure;
    }

    private void fetch(String nodeId, GroupFolder folder) throws IOException {
        Path target = folder.startIncoming();
        try {
            LogEntryProto configuration = receive(nodeId, "", target);
            // Only now, since syncing a large file would look like a silent peer.
            long bytes = syncFiles(target);
            folder.finishIncoming(configuration);
            LOG.info("Fetched a snapshot of group [{}] from node [{}]: {} bytes", group, nodeId, bytes);
        } finally {
            // What a failed transfer has written may be what keeps the disk full.
            IOUtils.rm(target);
        }
    }

    /** Returns the group's configuration, which a peer of the first release does not send. */
    private LogEntryProto receive(String nodeId, String part, Path target) throws IOException {
        Context.CancellableContext transfer = lifetime.withCancellation();
        AtomicLong chunks = new AtomicLong();
        Future<?> watchdog = cancelWhenSilent(transfer, chunks);
        Context previous = transfer.attach();
        try {
            PeekingIterator<SnapshotChunk> stream =
                    Iterators.peekingIterator(GroupSnapshotsGrpc.newBlockingStub(channels.apply(nodeId))
                            .fetch(FetchSnapshotRequest.newBuilder()
                                    .setGroup(group)
                                    .setPart(part)
                                    .setWantsConfiguration(true)
                                    .setLuceneVersion(LuceneVersions.current().toString())
                                    .build()));
            LogEntryProto configuration =
                    LogEntryProto.parseFrom(stream.peek().getConfiguration().toByteArray());
            while (stream.hasNext()) {
                receiveFile(stream, target, chunks);
            }
            return configuration;
        } catch (RuntimeException e) {
            throw new IOException(
                    "cannot fetch a snapshot from node [" + nodeId + "]: "
                            + Statuses.toException(e).reason(),
                    e);
        } finally {
            watchdog.cancel(false);
            transfer.detachAndCancel(previous, null);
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

    private static void receiveFile(Iterator<SnapshotChunk> stream, Path target, AtomicLong chunks) throws IOException {
        SnapshotChunk chunk = stream.next();
        String name = chunk.getFile();
        if (!FILE_NAME.matcher(name).matches()) {
            throw new IOException("a snapshot cannot hold a file named [" + name + "]");
        }
        Path file = target.resolve(name);
        Files.createDirectories(file.getParent());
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
    }

    /** Returns their size. */
    private static long syncFiles(Path folder) throws IOException {
        long bytes = 0;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                if (Files.isDirectory(file)) {
                    bytes += syncFiles(file);
                } else {
                    IOUtils.fsync(file, false);
                    bytes += Files.size(file);
                }
            }
        }
        Syncs.folder(folder);
        return bytes;
    }
}
