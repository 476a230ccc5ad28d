package dev.kindred.node.raft;

import dev.kindred.node.files.Syncs;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A member's log as it lies on disk, checked and mended before Ratis opens it. */
final class StoredLog {
    private static final Logger LOG = LoggerFactory.getLogger(StoredLog.class);

    private final Path folder;
    private final List<SegmentFile> segments;

    private StoredLog(Path folder, List<SegmentFile> segments) {
        this.folder = folder;
        this.segments = segments;
    }

    /**
     * Reads every record, and changes nothing.
     *
     * @throws DamageException if anything but the very end of the log is unreadable or missing
     */
    static StoredLog check(Path folder) throws IOException {
        List<SegmentFile> segments = new ArrayList<>();
        for (Path file : files(folder)) {
            segments.add(SegmentFile.read(file));
        }
        segments.sort(Comparator.comparingLong(SegmentFile::firstIndex));
        SegmentFile previous = null;
        for (SegmentFile segment : segments) {
            if (segment.condition() == SegmentFile.Condition.DAMAGED) {
                throw new DamageException(
                        "the log is damaged at entry " + segment.nextIndex() + ", in " + segment.path());
            }
            if (previous != null && previous.nextIndex() != segment.firstIndex()) {
                throw new DamageException("the log has no entry " + previous.nextIndex() + " before " + segment.path());
            }
            previous = segment;
        }
        return new StoredLog(folder, segments);
    }

    long lastTerm() {
        return segments.stream()
                .flatMapToLong(segment -> Arrays.stream(segment.terms()))
                .max()
                .orElse(0);
    }

    List<SkipDecision> skips() {
        return segments.stream().flatMap(segment -> segment.skips().stream()).toList();
    }

    static long sizeBytes(Path folder) throws IOException {
        return files(folder).stream().mapToLong(file -> file.toFile().length()).sum();
    }

    /**
     * Makes the log continue a snapshot, and makes it durable: cuts off a torn end, and drops a log that a peer's snapshot
     * has overtaken.
     *
     * @throws DamageException if the snapshot is older than the start of the log
     */
    void continueFrom(LogPosition snapshot) throws IOException {
        if (segments.isEmpty()) {
            return;
        }
        long firstIndex = segments.getFirst().firstIndex();
        if (firstIndex > snapshot.index() + 1) {
            throw new DamageException(
                    "the stored state ends at entry " + snapshot.index() + ", but the log starts at " + firstIndex);
        }
        if (firstIndex <= snapshot.index() && segments.stream().noneMatch(segment -> segment.holds(snapshot))) {
            // Newest first, so that a crash leaves a log that is dropped again.
            for (SegmentFile segment : segments.reversed()) {
                Files.delete(segment.path());
            }
            Syncs.folder(folder);
            return;
        }
        for (SegmentFile segment : segments) {
            cutTail(segment);
            if (segment.isOpen() && segment.terms().length > 0) {
                syncAfresh(segment.path());
            }
        }
        Syncs.folder(folder);
    }

    /** Padding goes too: after a large entry, Ratis fails to read a long run of it. */
    private static void cutTail(SegmentFile segment) throws IOException {
        if (Files.size(segment.path()) == segment.soundBytes() && segment.terms().length > 0) {
            return;
        }
        if (segment.condition() == SegmentFile.Condition.TORN) {
            LOG.warn("Cutting a half-written entry {} off the end of {}", segment.nextIndex(), segment.path());
        }
        if (segment.terms().length == 0) {
            Files.delete(segment.path());
            return;
        }
        try (FileChannel file = FileChannel.open(segment.path(), StandardOpenOption.WRITE)) {
            file.truncate(segment.soundBytes());
            file.force(true);
        }
    }

    /**
     * Ratis counts all that it reads as synced, though the last run may have ended before its sync. If that sync failed,
     * the system has marked the pages as clean, so they are written again first.
     */
    private static void syncAfresh(Path segment) throws IOException {
        Files.write(segment, Files.readAllBytes(segment), StandardOpenOption.WRITE);
        IOUtils.fsync(segment, false);
    }

    private static List<Path> files(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(SegmentFile::isSegment).toList();
        }
    }
}
