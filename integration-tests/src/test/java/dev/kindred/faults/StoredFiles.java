package dev.kindred.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.groupingBy;

import com.google.protobuf.CodedInputStream;
import dev.kindred.testing.processes.NodeProcess;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/**
 * The Raft logs and Lucene indexes anywhere below a folder, and ways to harm them. A method that returns a boolean harms
 * a random choice of them, and says whether it found any.
 */
record StoredFiles(Path folder) {
    private static final int LOG_HEADER_BYTES = 8;
    private static final String LOG_FILE = "log_(inprogress_\\d+|\\d+-\\d+)";

    /** Where a log record's entry lies in its file. A varint length precedes it, and a checksum follows. */
    private record Entry(Path file, int start, int end) {}

    static StoredFiles of(NodeProcess node) {
        return new StoredFiles(node.data());
    }

    static StoredFiles ofCopy(NodeProcess node, String indexUuid, int shard) {
        return new StoredFiles(node.data().resolve("shards").resolve(indexUuid + "-" + shard));
    }

    /** Leaves the start of a record after the last whole one, as a power cut in the middle of a write does. */
    boolean tearLogTails(Random random) throws IOException {
        List<Entry> lastEntries = new ArrayList<>();
        for (Path open : named("log_inprogress_\\d+")) {
            entriesOf(open).reversed().stream().limit(1).forEach(lastEntries::add);
        }
        for (Entry last : someOf(lastEntries, random)) {
            byte[] torn = new byte[1 + random.nextInt(90)];
            random.nextBytes(torn);
            torn[0] = 100;
            overwrite(last.file(), last.end() + Integer.BYTES, torn);
        }
        return !lastEntries.isEmpty();
    }

    /** Damages a record that others follow. A log's last record could not be told from a torn one. */
    boolean damageLogs(Random random) throws IOException {
        List<Entry> candidates = new ArrayList<>();
        for (Path file : named(LOG_FILE)) {
            entriesOf(file).reversed().stream().skip(1).forEach(candidates::add);
        }
        Collection<List<Entry>> logs = candidates.stream()
                .collect(groupingBy(entry -> entry.file().getParent(), TreeMap::new, Collectors.toList()))
                .values();
        for (List<Entry> log : someOf(logs, random)) {
            Entry entry = log.get(random.nextInt(log.size()));
            flip(entry.file(), random.nextInt(entry.start(), entry.end()));
        }
        return !logs.isEmpty();
    }

    /** Flips a byte in any one file of an index's last commit. */
    boolean damageCommits(Random random) throws IOException {
        List<List<Path>> commits = indexes().stream()
                .map(StoredFiles::committedFiles)
                .filter(files -> !files.isEmpty())
                .toList();
        for (List<Path> files : someOf(commits, random)) {
            Path file = files.get(random.nextInt(files.size()));
            flip(file, random.nextLong(Files.size(file)));
        }
        return !commits.isEmpty();
    }

    void flipByteInLargestSegment(Random random) throws IOException {
        Path file = Collections.max(
                named("_.*\\.(cfs|fdt)"),
                Comparator.comparingLong(path -> path.toFile().length()));
        flip(file, random.nextLong(Files.size(file)));
    }

    /** The folders that hold a Lucene commit. */
    List<Path> indexes() {
        return named("segments_\\w+").stream().map(Path::getParent).distinct().toList();
    }

    /** Whether some ASCII text has been written to a log, synced or not. */
    boolean logsContain(String text) {
        try {
            for (Path file : named(LOG_FILE)) {
                if (Files.readString(file, ISO_8859_1).contains(text)) {
                    return true;
                }
            }
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private List<Path> named(String pattern) {
        if (!Files.exists(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.getFileName().toString().matches(pattern))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Empty for a commit that is already damaged, or has only partly arrived. */
    private static List<Path> committedFiles(Path index) {
        try (Directory directory = FSDirectory.open(index)) {
            return SegmentInfos.readLatestCommit(directory).files(true).stream()
                    .sorted()
                    .map(index::resolve)
                    .filter(file -> file.toFile().length() > 0)
                    .toList();
        } catch (IOException unreadable) {
            return List.of();
        }
    }

    /** The entries up to the first whose checksum does not match. */
    private static List<Entry> entriesOf(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        List<Entry> entries = new ArrayList<>();
        int position = LOG_HEADER_BYTES;
        while (position + Long.BYTES <= bytes.length && bytes[position] != 0) {
            CodedInputStream input = CodedInputStream.newInstance(bytes, position, bytes.length - position);
            int length = input.readRawVarint32();
            int start = position + input.getTotalBytesRead();
            if (length <= 0 || length > bytes.length - start - Integer.BYTES) {
                break;
            }
            CRC32C checksum = new CRC32C();
            checksum.update(bytes, position, start + length - position);
            if ((int) checksum.getValue() != ByteBuffer.wrap(bytes).getInt(start + length)) {
                break;
            }
            entries.add(new Entry(file, start, start + length));
            position = start + length + Integer.BYTES;
        }
        return entries;
    }

    /** At least one, unless there are none. */
    private static <T> List<T> someOf(Collection<T> all, Random random) {
        List<T> shuffled = new ArrayList<>(all);
        Collections.shuffle(shuffled, random);
        return shuffled.isEmpty() ? shuffled : shuffled.subList(0, 1 + random.nextInt(shuffled.size()));
    }

    private static void flip(Path file, long offset) throws IOException {
        overwrite(file, offset, new byte[] {(byte) ~Files.readAllBytes(file)[(int) offset]});
    }

    private static void overwrite(Path file, long offset, byte[] bytes) throws IOException {
        try (RandomAccessFile access = new RandomAccessFile(file.toFile(), "rw")) {
            access.seek(offset);
            access.write(bytes);
        }
    }
}
