package dev.kindred.node.raft;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindred.node.files.Syncs;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import org.apache.lucene.util.IOUtils;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.protocol.TermIndex;

/**
 * The files of one member of a group.
 *
 * <pre>
 * log/UUID/current/  Ratis's log, vote and configuration
 * state/             the machine's files
 * incoming/          a peer's snapshot, while it is being fetched
 * received/          that snapshot once it is whole and synced, until it takes the place of state/
 * </pre>
 */
record GroupFolder(Path root, RaftGroupId groupId) {
    private static final long MIN_FREE_BYTES = 1 << 20;

    /** Among the received files until the member has closed, since Ratis writes its own while it runs. */
    private static final String RECEIVED_CONFIGURATION = "configuration";

    static GroupFolder of(GroupSpec spec) {
        return new GroupFolder(
                spec.folder(),
                RaftGroupId.valueOf(UUID.nameUUIDFromBytes(spec.name().getBytes(UTF_8))));
    }

    /** The folder that Ratis is given. */
    Path volume() {
        return root.resolve("log");
    }

    Path logFolder() {
        return volume().resolve(groupId.getUuid().toString());
    }

    Path segments() {
        return logFolder().resolve("current");
    }

    Path state() {
        return root.resolve("state");
    }

    boolean hasLog() {
        return Files.exists(voteFile());
    }

    /** When the disk is this full, Ratis must not save a vote: it would replace the last one with an empty file. */
    boolean isDiskFull() {
        return Files.exists(root) && root.toFile().getUsableSpace() < MIN_FREE_BYTES;
    }

    boolean hasLostVote() throws IOException {
        return hasLog() && !new String(Files.readAllBytes(voteFile()), UTF_8).matches("(?ms).*^term=\\d+$.*");
    }

    /** Ratis renames a new term and vote into place, and does not sync the name. */
    void syncVote() throws IOException {
        Syncs.folder(segments());
    }

    /** Only for a lone member, since no other knows of a term that its log does not show. */
    void restoreVote(long term) throws IOException {
        Path next = Files.writeString(segments().resolve("raft-meta.tmp"), "term=" + term + "\nvotedFor=\n");
        IOUtils.fsync(next, false);
        Files.move(next, voteFile(), StandardCopyOption.ATOMIC_MOVE);
    }

    /** Makes the folders, and puts a received snapshot in place. A crash at any point leaves it to the next call. */
    void prepare() throws IOException {
        IOUtils.rm(incoming());
        if (Files.exists(received())) {
            adoptReceivedConfiguration();
            keepPartsNotReceived();
            IOUtils.rm(state());
            Files.move(received(), state(), StandardCopyOption.ATOMIC_MOVE);
        }
        Files.createDirectories(state());
        Files.createDirectories(segments());
        // The last run may have ended between renaming a commit or a vote into place, and syncing its name.
        for (Path parent : List.of(state(), segments(), logFolder(), volume(), root)) {
            Syncs.folder(parent);
        }
    }

    /** An empty folder for a peer's snapshot. */
    Path startIncoming() throws IOException {
        IOUtils.rm(incoming());
        return Files.createDirectories(incoming());
    }

    /** @param configuration the group's members as of the snapshot; a default instance from a peer of the first release */
    void finishIncoming(LogEntryProto configuration) throws IOException {
        if (configuration.hasConfigurationEntry()) {
            IOUtils.fsync(Files.write(incoming().resolve(RECEIVED_CONFIGURATION), configuration.toByteArray()), false);
            Syncs.folder(incoming());
        }

        IOUtils.rm(received());
        Files.move(incoming(), received(), StandardCopyOption.ATOMIC_MOVE);
        Syncs.folder(root);
    }

    /** The last configuration that this node applied. It reads the disk, so the group may be closed. */
    LogEntryProto storedConfiguration() throws IOException {
        Path file = configurationFile();
        return Files.exists(file)
                ? LogEntryProto.parseFrom(Files.readAllBytes(file))
                : LogEntryProto.getDefaultInstance();
    }

    List<String> storedMemberIds() throws IOException {
        return storedConfiguration().getConfigurationEntry().getPeersList().stream()
                .map(peer -> peer.getId().toStringUtf8())
                .toList();
    }

    /** Takes the configuration that came with a peer's snapshot, which may replace the entries that held it. */
    private void adoptReceivedConfiguration() throws IOException {
        Path file = received().resolve(RECEIVED_CONFIGURATION);
        if (!Files.exists(file)) {
            return;
        }
        LogEntryProto own = storedConfiguration();
        TermIndex sent = TermIndex.valueOf(LogEntryProto.parseFrom(Files.readAllBytes(file)));
        if (!own.hasConfigurationEntry() || sent.compareTo(TermIndex.valueOf(own)) > 0) {
            Path next = Files.copy(file, segments().resolve("raft-meta.conf.tmp"), StandardCopyOption.REPLACE_EXISTING);
            IOUtils.fsync(next, false);
            Files.move(next, configurationFile(), StandardCopyOption.ATOMIC_MOVE);
            Syncs.folder(segments());
        }
        Files.delete(file);
    }

    /** A peer leaves out a part that it has lost, and then this member's may be the last. The machine judges if it is of use. */
    private void keepPartsNotReceived() throws IOException {
        if (!Files.exists(state())) {
            return;
        }
        try (DirectoryStream<Path> parts = Files.newDirectoryStream(state(), Files::isDirectory)) {
            for (Path part : parts) {
                Path kept = received().resolve(part.getFileName());
                if (!Files.exists(kept)) {
                    Files.move(part, kept, StandardCopyOption.ATOMIC_MOVE);
                }
            }
        }
        Syncs.folder(received());
    }

    private Path configurationFile() {
        return segments().resolve("raft-meta.conf");
    }

    private Path voteFile() {
        return segments().resolve("raft-meta");
    }

    private Path incoming() {
        return root.resolve("incoming");
    }

    private Path received() {
        return root.resolve("received");
    }
}
