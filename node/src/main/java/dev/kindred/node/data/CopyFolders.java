package dev.kindred.node.data;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.node.files.Formats;
import dev.kindred.node.files.Syncs;
import dev.kindred.proto.internal.CopyIdentity;
import dev.kindred.proto.internal.CopyRecord;
import dev.kindred.proto.internal.CopyStage;
import dev.kindred.routing.catalog.ShardId;
import dev.kindred.routing.state.GroupId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;

/** The folders of a node's copies of groups, each named {@code INDEX_UUID-SHARD} after its group, and marked with the copy that it holds. */
final class CopyFolders {
    private static final int FORMAT = 1;
    private static final String IDENTITY_FILE = "copy";
    private static final Pattern NAME = Pattern.compile("(.+)-(\\d{1,9})");

    private final Path root;

    CopyFolders(Path root) throws IOException {
        this.root = Files.createDirectories(root);
    }

    static String nameOf(ShardId id) {
        return id.indexUuid() + "-" + id.shard();
    }

    Path of(GroupId id) {
        return root.resolve(nameOf(id.firstShard()));
    }

    List<GroupId> list() throws IOException {
        return namesIn(root).stream().map(GroupId::new).toList();
    }

    /** The shards that the folders in another are named after. */
    static List<ShardId> namesIn(Path parent) throws IOException {
        try (Stream<Path> folders = Files.list(parent)) {
            return folders.map(folder -> NAME.matcher(folder.getFileName().toString()))
                    .filter(Matcher::matches)
                    .map(name -> new ShardId(name.group(1), Integer.parseInt(name.group(2))))
                    .toList();
        }
    }

    /** Empty if the folder is missing, or its mark is missing or unreadable. */
    Optional<CopyIdentity> identity(GroupId id) throws IOException {
        CopyIdentity identity;
        try {
            identity = CopyIdentity.parseFrom(Files.readAllBytes(of(id).resolve(IDENTITY_FILE)));
        } catch (NoSuchFileException | InvalidProtocolBufferException e) {
            return Optional.empty();
        }
        Formats.requireKnown(of(id), identity.getFormat(), FORMAT);
        return Optional.of(identity).filter(read -> read.getFormat() > 0);
    }

    /** Makes an empty folder for a new copy, in place of whatever an earlier one left. */
    CopyIdentity create(GroupId id, CopyRecord copy, long stateVersion) throws IOException {
        CopyIdentity identity = CopyIdentity.newBuilder()
                .setFormat(FORMAT)
                .setCopyId(copy.getCopyId())
                .setFounder(copy.getStage() == CopyStage.COPY_STAGE_FOUNDING)
                .setStateVersion(stateVersion)
                .build();
        delete(id);
        Path file = Files.write(Files.createDirectory(of(id)).resolve(IDENTITY_FILE), identity.toByteArray());
        IOUtils.fsync(file, false);
        Syncs.folder(of(id));
        Syncs.folder(root);
        return identity;
    }

    void delete(GroupId id) throws IOException {
        IOUtils.rm(of(id));
    }
}
