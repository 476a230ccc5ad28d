package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.node.raft.Peers.Peer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplicationTest {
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
    void survivesItsLeaderAndFindsItAgainAtAnotherPort() throws IOException {
        peers.found(3);
        peers.write("one");
        Peer first = peers.leader();
        first.crash();

        List<String> lines = peers.write("two");
        assertThat(lines).contains("one", "two");
        Peer back = first.restart();
        back.awaitLines(lines);

        Peers.until(() -> peers.leader().group.transferLeadership(back.id));
        assertThat(peers.write("three"))
                .startsWith(lines.toArray(String[]::new))
                .endsWith("three");
    }

    @Test
    void aLeaderWithoutAMajorityNeitherReadsNorWrites() throws IOException {
        peers.found(2);
        peers.write("one");
        Peer leader = peers.leader();
        // Ratis would answer every later read unconfirmed, having been confirmed once at this index.
        leader.group.announceCommits();
        Peer follower = peers.others(leader).getFirst();
        int port = follower.member().port();
        follower.crash();
        // A wiped node at the same address must not pass for the one that is gone.
        Peer wiped = peers.start(port).open(List.of(), false);

        assertThatThrownBy(leader.group::barrier).hasMessageContaining("does not lead");
        List<CompletableFuture<Integer>> writes = new ArrayList<>();
        Peers.until(() -> {
            writes.add(leader.group.propose(ByteString.copyFromUtf8("lost")));
            return !leader.group.isLeader();
        });
        writes.forEach(write -> assertThatThrownBy(() -> Waits.await(write)).hasMessageContaining("does not lead"));
        assertThat(wiped.journal.lines()).isEmpty();
    }

    @Test
    void aNewMemberCatchesUpFromASnapshotWhileWritesGoOn() throws Exception {
        Peer founder = peers.found(1).getFirst();
        peers.write("x".repeat(3_000_000));
        founder.group.snapshot();
        Peer joiner = peers.start(0).open(List.of(), false);

        Thread writer = Thread.startVirtualThread(() -> {
            for (int i = 0; founder.group.committedMembers().map(List::size).orElse(0) < 2; i++) {
                peers.write("during " + i);
            }
        });
        peers.onLeader(leader -> {
            leader.group.setMembers(List.of(founder.member(), joiner.member()));
            return leader;
        });
        writer.join();
        joiner.awaitLines(peers.write("after"));

        Peers.until(() -> founder.group.handOver() && joiner.group.isLeader());
        peers.onLeader(leader -> {
            leader.group.setMembers(List.of(joiner.member()));
            return leader;
        });
        founder.crash();
        assertThat(peers.write("alone")).endsWith("after", "alone");
    }

    @Test
    void electsALeaderWhenTheFirstFounderNeverComes() throws IOException {
        List<Peer> present = List.of(peers.start(0), peers.start(0));
        Member absent =
                new Member("absent", "127.0.0.1", present.getFirst().member().port());
        present.forEach(peer -> peer.open(
                List.of(absent, present.get(0).member(), present.get(1).member()), false));

        assertThat(peers.write("one")).contains("one");
    }

    @Test
    void aPeerCanReplaceADamagedStateButNotALostVote() throws IOException {
        peers.found(2);
        List<String> lines = peers.write("one");
        Peer follower = peers.others(peers.leader()).getFirst();
        follower.awaitLines(lines);
        follower.group.snapshot();
        follower.crash();
        Files.writeString(follower.folder().state().resolve(Journal.FILE), "damaged");

        Peer rebuilt = follower.restart();
        rebuilt.awaitLines(peers.write("two"));
        assertThat(rebuilt.journal.lines()).contains("one", "two");

        rebuilt.crash();
        Files.writeString(rebuilt.folder().segments().resolve("raft-meta"), "");
        assertThat(rebuilt.restart().group.damage()).get().asString().contains("the term and the vote");
    }

    @Test
    void aFormerLeaderCutsOffWhatItCouldNotCommitAndConfirmsWhatReplacesIt() throws IOException {
        peers.found(3);
        peers.write("one");
        Peer first = peers.leader();
        List<Peer> followers = peers.others(first);
        for (Peer follower : followers) {
            follower.crash();
        }
        var unused = first.group.propose(ByteString.copyFromUtf8("never committed"));
        Peers.until(() -> !first.group.isLeader());
        first.crash();

        for (Peer follower : followers) {
            follower.restart();
        }
        peers.write("two");
        Peer bystander = peers.others(peers.leader()).getFirst();
        Peer back = first.restart();
        bystander.crash();
        back.awaitLines(peers.write("three"));
        assertThat(back.journal.lines()).contains("one", "two", "three").doesNotContain("never committed");
    }

    @Test
    void aMemberThatHearsNoLeaderKeepsTheLogThatOthersMayNeed() throws IOException {
        peers.found(3);
        peers.write("one");
        peers.leader().crash();
        List<String> lines = peers.write("two");
        Peer last = peers.leader();
        last.awaitLines(lines);
        last.group.snapshot();
        peers.others(last).getFirst().crash();
        last.crash();

        Peer alone = last.restart();
        alone.group.snapshot();
        try (Stream<Path> files = Files.list(alone.folder().segments())) {
            assertThat(files.map(file -> file.getFileName().toString())).anyMatch(name -> name.startsWith("log_0-"));
        }
    }

    @Test
    void aFetchedSnapshotBringsTheMembersThatTheLogNoLongerNames() throws IOException {
        peers.found(3);
        List<String> lines = peers.write("one");
        Peer leader = peers.leader();
        Peer damaged = peers.others(leader).getFirst();
        Peer leaver = peers.others(leader).getLast();
        damaged.awaitLines(lines);
        damaged.group.snapshot();
        List<Member> members = new ArrayList<>(List.of(leader.member(), damaged.member(), leaver.member()));
        damaged.crash();

        Peer joiner = peers.start(0).open(List.of(), false);
        members.add(joiner.member());
        setMembers(members);
        members.remove(leaver.member());
        setMembers(members);
        leaver.crash();
        Files.writeString(damaged.folder().state().resolve(Journal.FILE), "damaged");
        Peer rebuilt = damaged.restart();
        rebuilt.awaitLines(peers.write("two"));

        leader.crash();
        assertThat(peers.write("three")).contains("one", "two", "three");
    }

    private void setMembers(List<Member> members) {
        peers.onLeader(leader -> {
            leader.group.setMembers(members);
            return leader;
        });
    }
}
