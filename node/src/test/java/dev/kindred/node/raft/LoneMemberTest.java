package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import dev.kindred.node.raft.Peers.Peer;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.runtime.time.MonotonicClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.apache.ratis.server.raftlog.RaftLog;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoneMemberTest {
    private static final String LARGE = "x".repeat(5 * RatisConfig.PART_BYTES + 1);

    private Peers peers;
    private Peer peer;

    @BeforeEach
    void found(@TempDir Path root) throws IOException {
        peers = new Peers(root);
        peer = peers.found(1).getFirst();
    }

    @AfterEach
    void stop() throws IOException {
        peers.close();
    }

    @Test
    void replaysWhatTheSnapshotLacksAndPurgesTheRest() throws IOException {
        peers.write(LARGE);
        peers.write("before");
        peer.group.snapshot();
        Peers.until(() -> segments().size() == 1);
        peers.write(LARGE);
        peer.crash();

        peer.restart();
        assertThat(peers.write("after")).containsExactly(LARGE, "before", LARGE, "after");
    }

    @Test
    void appliesACommandOnceAfterAFaultHalfWayThroughIt() {
        peers.write("one");
        peer.journal.failOnce();

        assertThatThrownBy(() -> peer.group.submit(ByteString.copyFromUtf8("two")))
                .isInstanceOf(KindredException.class);
        assertThat(peers.write("three")).containsExactly("one", "two", "three");
    }

    @ParameterizedTest
    @ValueSource(strings = {"zeros", "garbage", "cut"})
    void repairsATornTail(String tear) throws IOException {
        peers.write("kept");
        peers.write("torn".repeat(100));
        peer.crash();
        SegmentFile last = segments().getLast();
        byte[] bytes =
                Arrays.copyOf(Files.readAllBytes(last.path()), last.soundBytes() + (tear.equals("cut") ? -50 : 4_096));
        Arrays.fill(bytes, last.soundBytes() - 50, bytes.length, (byte) (tear.equals("garbage") ? 0x5A : 0));
        Files.write(last.path(), bytes);

        peer.restart();
        assertThat(peers.write("next")).containsExactly("kept", "next");
    }

    @Test
    void readsALargeEntryThatIsFollowedByTheLongPaddingOfACrash() throws IOException {
        String line = "x".repeat(RatisConfig.PART_BYTES);
        peers.write(line);
        peer.crash();
        Files.write(segments().getLast().path(), new byte[2 * RatisConfig.MAX_ENTRY_BYTES], StandardOpenOption.APPEND);

        peer.restart();
        assertThat(peers.write("next")).containsExactly(line, "next");
    }

    @Test
    void findsEveryFlippedByteBeforeTheLastRecord() throws IOException {
        peers.write("one");
        peers.write("two");
        int endOfSecond = segments().getLast().soundBytes();
        peers.write("three");
        peer.crash();
        Path file = segments().getLast().path();
        byte[] bytes = Arrays.copyOf(Files.readAllBytes(file), 4_096);

        for (int offset = 0; offset < endOfSecond; offset++) {
            bytes[offset] ^= (byte) (1 << offset % 8);
            Files.write(file, bytes);
            assertThat(SegmentFile.read(file).condition())
                    .as("byte %d", offset)
                    .isEqualTo(SegmentFile.Condition.DAMAGED);
            bytes[offset] ^= (byte) (1 << offset % 8);
        }
        byte[] damaged = Files.readAllBytes(file);
        assertThat(peer.restart().group.damage()).get().asString().contains("the log is damaged");
        assertThat(file).hasBinaryContent(damaged);
    }

    @Test
    void recoversFromTheEmptyVoteThatAFullDiskLeaves() throws IOException {
        peers.write("one");
        long term = peer.group.term();
        peer.crash();
        Files.writeString(peer.folder().segments().resolve("raft-meta"), "");

        Peer again = peer.restart();
        assertThat(peers.write("two")).containsExactly("one", "two");
        assertThat(again.group.term()).isGreaterThan(term);
    }

    @Test
    void reportsAMissingSegment() throws IOException {
        peers.write(LARGE.repeat(4));
        peer.crash();
        Files.delete(segments().get(1).path());

        assertThat(peer.restart().group.damage()).get().asString().contains("the log has no entry");
    }

    @Test
    void doesNotStartAnewWhenItsLogIsGone() throws IOException {
        peers.write("one");
        peer.crash();
        IOUtils.rm(peer.folder().volume());

        assertThat(peer.restart().group.damage()).get().asString().contains("is missing");
    }

    @Test
    void leavesADamagedStateUntouched() throws IOException {
        peers.write("one");
        peer.group.snapshot();
        peer.crash();
        Path file = Files.writeString(peer.folder().state().resolve(Journal.FILE), "damaged");

        RaftGroup<Integer> group = peer.restart().group;
        Peers.until(() -> group.damage().isPresent());
        assertThat(group.damage()).get().asString().contains("the journal has no end", "no other copy");
        assertThat(file).hasContent("damaged");
    }

    /** Ratis's applier then fails while the member is already being closed. */
    @Test
    void restartsAfterItsLogFailsWithCommittedEntriesLeftToApply() throws Exception {
        peers.write("one");
        Field supervisor = RaftGroup.class.getDeclaredField("supervisor");
        supervisor.setAccessible(true);
        RaftLog log = ((Supervisor<?>) supervisor.get(peer.group)).replica().log();
        long before = log.getLastCommittedIndex();
        CountDownLatch closing = new CountDownLatch(1);
        peer.journal.beforeApply = () -> Uninterruptibles.awaitUninterruptibly(closing);
        var unusedTwo = peer.group.propose(ByteString.copyFromUtf8("two"));
        var unusedThree = peer.group.propose(ByteString.copyFromUtf8("three"));
        Peers.until(() -> log.getLastCommittedIndex() == before + 2);

        log.close();

        Peers.until(() -> Thread.getAllStackTraces().values().stream()
                .flatMap(Arrays::stream)
                .anyMatch(frame -> frame.getMethodName().equals("stopAndJoin")));
        closing.countDown();

        assertThat(peers.write("four")).containsExactly("one", "two", "three", "four");
    }

    @Test
    void namesAPortThatIsTaken() {
        int port = peer.member().port();
        assertThatThrownBy(() -> new RaftHost(
                        new RaftSettings("second", "127.0.0.1", port, null), id -> null, MonotonicClock.SYSTEM))
                .isInstanceOf(IOException.class)
                .hasMessageContaining("127.0.0.1:" + port);
    }

    private List<SegmentFile> segments() {
        try (Stream<Path> files = Files.list(peer.folder().segments())) {
            List<SegmentFile> segments = new ArrayList<>();
            for (Path file : files.filter(SegmentFile::isSegment).toList()) {
                segments.add(SegmentFile.read(file));
            }
            segments.sort(Comparator.comparingLong(SegmentFile::firstIndex));
            return segments;
        } catch (NoSuchFileException justPurged) {
            return segments();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
