package dev.kindred.faults;

import com.google.protobuf.CodedInputStream;
import dev.kindred.testing.processes.NodeProcess;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.Stream;

/** The files of one shard copy, and ways to harm them. */
record StoredCopy(Path folder) {
    static StoredCopy of(NodeProcess node, String indexUuid, int shard) {
        return new StoredCopy(node.data().resolve("shards").resolve(indexUuid + "-" + shard));
    }

    /** Leaves the start of a record after the last whole one, as a power cut in the middle of a write does. */
    void tearLogTail(Random random) throws IOException {
        Path open = largest("log", "log_inprogress_.*");
        byte[] bytes = Files.readAllBytes(open);
        int end = endOfRecords(bytes);
        byte[] torn = new byte[1 + random.nextInt(90)];
        random.nextBytes(torn);
        torn[0] = 100;
        overwrite(open, end, torn);
    }

    /** Damages the first record of a log file, which others follow. */
    void damageLog(Random random) throws IOException {
        flip(largest("log", "log_.*"), 12 + random.nextInt(20));
    }

    void flipByteInSegment(Random random) throws IOException {
        Path file = largest("state", "_.*\\.(cfs|fdt)");
        flip(file, random.nextLong(Files.size(file)));
    }

    private Path largest(String part, String namePattern) throws IOException {
        try (Stream<Path> files = Files.walk(folder.resolve(part))) {
            return files.filter(file -> file.getFileName().toString().matches(namePattern))
                    .max(Comparator.comparingLong(file -> file.toFile().length()))
                    .orElseThrow();
        }
    }

    /** After a header of 8 bytes, a record is a varint length, that many bytes, and a checksum of 4. */
    private static int endOfRecords(byte[] bytes) throws IOException {
        int end = 8;
        while (end < bytes.length && bytes[end] != 0) {
            CodedInputStream input = CodedInputStream.newInstance(bytes, end, bytes.length - end);
            int length = input.readRawVarint32();
            end += input.getTotalBytesRead() + length + 4;
        }
        return end;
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
