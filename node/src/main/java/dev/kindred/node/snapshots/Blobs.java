package dev.kindred.node.snapshots;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.proto.internal.StoredFile;
import dev.kindred.proto.internal.StoredShard;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.IndexFileNames;
import org.apache.lucene.store.ChecksumIndexInput;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.store.NIOFSDirectory;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;

/**
 * The Lucene files in a repository, each named by a SHA-256 of what it holds and never by where it came from: copies of
 * a shard give the same names to different files.
 *
 * <p>A file that is written with its segment begins with the segment's random id and ends with a checksum of the rest, so
 * its ends identify it, and finding that it is already stored reads little of it. Files written later, such as
 * deletions, can differ between copies that share the segment, and are hashed whole.
 */
final class Blobs implements Closeable {
    private static final String PARTIAL_SUFFIX = ".partial";
    private static final Pattern KEY = Pattern.compile("[0-9a-f]{64}");
    private static final Pattern KEY_OR_PARTIAL =
            Pattern.compile(KEY + "|[0-9a-f-]{36}" + Pattern.quote(PARTIAL_SUFFIX));
    private static final Pattern LUCENE_NAME = Pattern.compile("\\w[\\w.-]*");
    private static final int END_BYTES = 64 << 10;
    private static final int CHUNK_BYTES = 16 << 20;

    private final Path folder;

    /** Not mapped into memory, where a fault of a network file system would be a crash and not an exception. */
    private final Directory directory;

    Blobs(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new NoSuchFileException(folder.toString());
        }
        this.folder = folder;
        this.directory = new NIOFSDirectory(folder);
    }

    /**
     * Stores, durably, those files of a commit that are not here yet.
     *
     * @param checkWanted is run often, and throws to stop the work
     * @throws CorruptIndexException if one of the shard's own files is damaged
     */
    StoredShard store(Directory shard, List<String> names, IORunnable checkWanted) throws IOException {
        StoredShard.Builder stored = StoredShard.newBuilder()
                .setLuceneVersion(LuceneVersions.current().toString());
        for (String name : names) {
            StoredFile file = StoredFile.newBuilder()
                    .setName(name)
                    .setBlob(keyOf(shard, name, name))
                    .setSizeBytes(shard.fileLength(name))
                    .build();
            if (!holds(file)) {
                add(shard, file, checkWanted);
                stored.setAddedBytes(stored.getAddedBytes() + file.getSizeBytes());
            }
            stored.addFiles(file);
        }
        directory.syncMetaData();
        return stored.build();
    }

    /** Copies a file to a shard's folder, checking every byte, and syncs it. */
    void fetch(StoredFile file, Directory shard, IORunnable checkWanted) throws IOException {
        if (!KEY.matcher(file.getBlob()).matches()
                || !LUCENE_NAME.matcher(file.getName()).matches()) {
            throw new CorruptIndexException("the manifest gives it a name that is not allowed", file.getName());
        }
        if (!holds(file)) {
            throw new CorruptIndexException("it is missing, or is not what the manifest says", file.getBlob());
        }
        copy(directory, file.getBlob(), shard, file.getName(), checkWanted);
    }

    /** The blobs, and those that were left half written. */
    Set<String> names() throws IOException {
        return new HashSet<>(Folders.names(folder, KEY_OR_PARTIAL));
    }

    void delete(String name) throws IOException {
        Files.deleteIfExists(folder.resolve(name));
    }

    @Override
    public void close() throws IOException {
        directory.close();
    }

    private boolean holds(StoredFile file) throws IOException {
        return Files.isRegularFile(folder.resolve(file.getBlob()), LinkOption.NOFOLLOW_LINKS)
                && keyOf(directory, file.getBlob(), file.getName()).equals(file.getBlob());
    }

    private void add(Directory shard, StoredFile file, IORunnable checkWanted) throws IOException {
        String partial = UUID.randomUUID() + PARTIAL_SUFFIX;
        try {
            copy(shard, file.getName(), directory, partial, checkWanted);
            directory.rename(partial, file.getBlob());
        } finally {
            IOUtils.deleteFilesIgnoringExceptions(folder.resolve(partial));
        }
    }

    private static void copy(Directory from, String fromName, Directory to, String toName, IORunnable checkWanted)
            throws IOException {
        try (ChecksumIndexInput input = from.openChecksumInput(fromName);
                IndexOutput output = to.createOutput(toName, IOContext.DEFAULT)) {
            for (long leftBytes = input.length() - CodecUtil.footerLength(); leftBytes > 0; leftBytes -= CHUNK_BYTES) {
                checkWanted.run();
                output.copyBytes(input, Math.min(leftBytes, CHUNK_BYTES));
            }
            CodecUtil.checkFooter(input);
            CodecUtil.writeFooter(output);
        }
        to.sync(List.of(toName));
    }

    private static String keyOf(Directory directory, String name, String luceneName) throws IOException {
        boolean ofSegment = luceneName.startsWith("_") && isFirstGeneration(luceneName);
        try (IndexInput input = directory.openInput(name, IOContext.READONCE)) {
            Hasher hasher = Hashing.sha256().newHasher().putLong(input.length());
            byte[] buffer = new byte[END_BYTES];
            while (input.getFilePointer() < input.length()) {
                int length = (int) Math.min(END_BYTES, input.length() - input.getFilePointer());
                input.readBytes(buffer, 0, length);
                hasher.putBytes(buffer, 0, length);
                if (ofSegment) {
                    input.seek(Math.max(input.getFilePointer(), input.length() - END_BYTES));
                }
            }
            return hasher.hash().toString();
        }
    }

    private static boolean isFirstGeneration(String segmentFile) {
        try {
            return IndexFileNames.parseGeneration(segmentFile) == 0;
        } catch (NumberFormatException unknownScheme) {
            return false;
        }
    }
}
