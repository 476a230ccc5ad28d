package dev.kindred.node.raft;

import com.google.common.collect.Iterables;
import dev.kindred.node.files.Syncs;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/**
 * Makes the name of a new log segment durable before an entry in it counts as synced. Ratis syncs only the file, and
 * after a power cut a file system may have the content without the name. For the one thread that writes a log.
 */
final class SegmentNames {
    private final Path folder;
    private @Nullable FileTime syncedAsOf;
    private @Nullable Path openSegment;

    SegmentNames(Path folder) {
        this.folder = folder;
    }

    /** Syncs the folder if its names have changed, and says whether it did. Otherwise it costs two cheap system calls. */
    boolean syncIfChanged() throws IOException {
        // The time may be too coarse to show a change, and a segment that is cut off may come back under its name.
        FileTime changed = Files.getLastModifiedTime(folder);
        if (changed.equals(syncedAsOf) && openSegment != null && Files.exists(openSegment)) {
            return false;
        }
        try (DirectoryStream<Path> open = Files.newDirectoryStream(folder, "log_inprogress_*")) {
            openSegment = Iterables.getFirst(open, null);
        }
        Syncs.folder(folder);
        syncedAsOf = changed;
        return true;
    }
}
