package dev.kindred.node.files;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.apache.lucene.util.Constants;

/** Makes the names in a folder durable. */
public final class Syncs {
    private Syncs() {}

    /** Lucene's IOUtils.fsync ignores a failure, since Windows cannot sync a folder. This ignores it only there. */
    public static void folder(Path folder) throws IOException {
        if (!Constants.WINDOWS) {
            try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
                channel.force(true);
            }
        }
    }
}
