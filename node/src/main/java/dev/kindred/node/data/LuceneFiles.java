package dev.kindred.node.data;

import com.google.common.base.Throwables;
import dev.kindred.node.raft.DamageException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;

/** Checks the files of a shard against the checksums that Lucene ends them with. */
final class LuceneFiles {
    private LuceneFiles() {}

    static long sizeBytes(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    static boolean hasCommit(Path folder) throws IOException {
        try (Directory directory = FSDirectory.open(folder)) {
            return SegmentInfos.getLastCommitGeneration(directory) >= 0;
        }
    }

    /** Reads every file of the last commit in a folder, if it has one, and changes nothing. */
    static void verifyCommit(Path folder) throws IOException {
        try (Directory directory = FSDirectory.open(folder)) {
            String commit = SegmentInfos.getLastCommitSegmentsFileName(directory);
            if (commit == null) {
                return;
            }
            verify(directory, commit);
            for (String file : SegmentInfos.readCommit(directory, commit).files(false)) {
                verify(directory, file);
            }
        } catch (IOException e) {
            throw classify(e);
        }
    }

    static void verify(Directory directory, String file) throws IOException {
        try (IndexInput input = directory.openInput(file, IOContext.READONCE)) {
            CodecUtil.checksumEntireFile(input);
        } catch (CorruptIndexException | EOFException | NoSuchFileException e) {
            throw new DamageException("file [" + file + "] is damaged or missing: " + e.getMessage(), e);
        }
    }

    /** A {@link DamageException} if corruption lies behind a failure, and else a fault that may pass. */
    static IOException classify(Exception failure) {
        for (Throwable cause : Throwables.getCausalChain(failure)) {
            if (cause instanceof DamageException damage) {
                return damage;
            }
            if (cause instanceof CorruptIndexException) {
                return new DamageException("the shard's files are damaged: " + cause.getMessage(), failure);
            }
        }
        return failure instanceof IOException fault ? fault : new IOException(failure.toString(), failure);
    }
}
