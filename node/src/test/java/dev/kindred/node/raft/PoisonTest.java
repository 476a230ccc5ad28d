package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.kindred.node.raft.Peers.Peer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Only a decision in the log skips an entry, and only one that no member could apply. */
class PoisonTest {
    private static final ByteString BAD = ByteString.copyFromUtf8("bad");

    private Peers peers;

    @BeforeEach
    void prepare(@TempDir Path root) {
        peers = new Peers(root);
    }

    @AfterEach
    void stop() throws IOException {
        peers.close();
    }

    @Test
    void aMemberThatAloneCannotApplyAnEntryTakesAPeersState() throws IOException {
        peers.found(3);
        Peer follower = peers.others(peers.leader()).getFirst();
        follower.journal.failOn("bad");
        peers.write("bad");
        List<String> lines = peers.write("after");

        Peers.until(() ->
                follower.group.status().filter(status -> status.rebuilds() == 1).isPresent());
        follower.awaitLines(lines);
        assertThat(lines).contains("bad", "after");
    }

    @Test
    void anEntryIsSkippedOnlyOnceEveryMemberHasFailedOnIt() throws IOException {
        List<Peer> all = peers.found(3);
        all.forEach(peer -> peer.journal.failOn("bad"));
        peers.write("before");
        Peer leader = peers.leader();
        Peer away = peers.others(leader).getFirst();
        away.crash();
        var unused = leader.group.propose(BAD);

        // The member that is away might have applied the entry as a leader, and told a client so.
        for (Peer peer : peers.others(away)) {
            Peers.until(() -> peer.group
                            .stall()
                            .filter(stall -> stall.startsWith("cannot apply entry"))
                            .isPresent()
                    && peer.group.leaderId().isPresent());
            assertThat(peer.journal.lines()).doesNotContain("bad", "skipped bad");
            assertThat(peer.group.isLeader()).isFalse();
        }

        away.restart(journal -> journal.failOn("bad"));
        List<String> lines = peers.write("after");
        assertThat(lines).containsSubsequence("before", "skipped bad", "after").doesNotContain("bad");
        peers.others(null).forEach(peer -> peer.awaitLines(lines));
    }

    @Test
    void aLaterVersionThatCouldApplyASkippedEntrySkipsItToo() throws IOException {
        Peer lone = peers.found(1).getFirst();
        lone.journal.failOn("bad");
        lone.journal.maySkip = false;
        peers.write("before");
        var unused = lone.group.propose(BAD);
        Peers.until(() -> lone.group.stall().isPresent());
        assertThat(lone.journal.lines()).containsExactly("before");

        lone.journal.maySkip = true;
        assertThat(peers.write("after")).containsExactly("before", "skipped bad", "after");
        lone.crash();
        lone.restart();
        assertThat(peers.write("mended")).containsExactly("before", "skipped bad", "after", "mended");
    }
}
