package dev.kindred.node.data;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import dev.kindred.proto.internal.DigestMark;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/**
 * A rolling digest of the commands that a copy has applied, and of what they did. Copies that are equal have the same
 * digest at the same entry; once they differ, they do for good. Copies of different versions compare it, so how it is
 * computed is a stored format. Thread-safe.
 */
final class AppliedDigest {
    /** Of each block of this many entries the last digest is kept, so copies at different entries have marks in common. */
    private static final int BLOCK_ENTRIES = 32;

    private static final int MAX_MARKS = 128;

    /** Digests by log index. */
    private final NavigableMap<Long, Long> marks = new TreeMap<>();

    /** @param stored the default instance if no command has counted yet */
    AppliedDigest(DigestMark stored) {
        if (!stored.equals(DigestMark.getDefaultInstance())) {
            marks.put(stored.getLogIndex(), stored.getDigest());
        }
    }

    /** @param effects a checksum of what applying the command did */
    void add(long logIndex, ByteString command, long effects) {
        CRC32C content = new CRC32C();
        command.asReadOnlyByteBufferList().forEach(content::update);
        synchronized (this) {
            Map.Entry<Long, Long> last = marks.lastEntry();
            marks.put(
                    logIndex,
                    Hashing.farmHashFingerprint64()
                            .newHasher()
                            .putLong(last == null ? 0 : last.getValue())
                            .putLong(logIndex)
                            .putLong(content.getValue())
                            .putLong(effects)
                            .hash()
                            .asLong());
            if (last != null && last.getKey() / BLOCK_ENTRIES == logIndex / BLOCK_ENTRIES) {
                marks.remove(last.getKey());
            } else if (marks.size() > MAX_MARKS) {
                marks.pollFirstEntry();
            }
        }
    }

    Optional<DigestMark> latest() {
        return upTo(Long.MAX_VALUE, 1).stream().findFirst();
    }

    /** The newest marks that are not beyond an entry, the newest first. */
    synchronized List<DigestMark> upTo(long maxLogIndex, int count) {
        return marks.headMap(maxLogIndex, true).descendingMap().entrySet().stream()
                .limit(count)
                .map(mark -> DigestMark.newBuilder()
                        .setLogIndex(mark.getKey())
                        .setDigest(mark.getValue())
                        .build())
                .toList();
    }
}
