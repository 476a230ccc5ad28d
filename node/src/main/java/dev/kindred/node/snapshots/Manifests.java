package dev.kindred.node.snapshots;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.kindred.node.files.CheckedFiles;
import dev.kindred.node.files.Syncs;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.ManifestHeader;
import dev.kindred.proto.internal.SnapshotManifest;
import dev.kindred.proto.internal.SnapshotManifestOrBuilder;
import dev.kindred.proto.internal.StoredFile;
import dev.kindred.proto.internal.StoredIndex;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.routing.state.DefinitionFeatures;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.LuceneVersion;
import dev.kindred.routing.state.MappingFeatures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The manifests of a repository, each a file that has its snapshot's name. */
record Manifests(Path folder) {
    /** The newest format that can be read. A manifest is written in the oldest that will do. */
    static final int FORMAT = FeatureLevels.LATEST;

    /** Lowercase, since some file systems do not tell cases apart. */
    static final Pattern NAME = Pattern.compile("[a-z0-9][a-z0-9._:+-]{0,199}");

    /** Room for about 300,000 files. */
    private static final int MAX_BYTES = 32 << 20;

    static void checkName(String name) {
        if (!NAME.matcher(name).matches()) {
            throw KindredException.illegalArgument(
                    "a snapshot's name starts with a lowercase letter or digit, and is up to 200 of them or [._:+-], which ["
                            + name + "] is not");
        }
    }

    static KindredException notFound(String name) {
        return new KindredException(ErrorCode.SNAPSHOT_NOT_FOUND, "no such snapshot [" + name + "]");
    }

    static byte[] encode(SnapshotManifest.Builder manifest) {
        IntStream ofFiles = manifest.getIndicesList().stream()
                .mapToInt(index -> luceneOf(index).readerFeatureLevel());
        IntStream ofMappings = Stream.concat(
                        manifest.getIndicesList().stream()
                                .map(index -> index.getRecord().getDefinition()),
                        manifest.getTemplatesList().stream().map(IndexTemplate::getDefinition))
                .mapToInt(definition -> Math.max(
                        MappingFeatures.levelOf(definition.getMapping()), DefinitionFeatures.levelOf(definition)));
        int format = IntStream.concat(ofFiles, ofMappings).reduce(FeatureLevels.INITIAL, Math::max);
        SnapshotManifest built = manifest.setFormat(format).build();
        if (built.getSerializedSize() > MAX_BYTES - Integer.BYTES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "a snapshot's manifest is limited to " + (MAX_BYTES >> 20)
                            + " MB; take several snapshots of fewer indices");
        }
        return CheckedFiles.withChecksum(built.toByteArray());
    }

    /** Refuses to restore an index onto a node whose Lucene is older than the one that stored it. */
    static void checkReadable(String snapshot, StoredIndex index, String node, LuceneVersion nodeLucene) {
        LuceneVersion written = luceneOf(index);
        if (nodeLucene.isOlderThan(written)) {
            throw new KindredException(
                    ErrorCode.UNSUPPORTED,
                    "the snapshot [" + snapshot + "] holds ["
                            + index.getRecord().getName() + "] as written by Lucene "
                            + written + ", and " + node + " runs Lucene " + nodeLucene
                            + ". Upgrade every data node first");
        }
    }

    private static LuceneVersion luceneOf(StoredIndex index) {
        return index.getShardsList().stream()
                .map(shard -> LuceneVersion.parse(shard.getLuceneVersion()))
                .max(Comparator.naturalOrder())
                .orElse(LuceneVersion.INITIAL);
    }

    static Stream<StoredFile> files(SnapshotManifestOrBuilder manifest) {
        return manifest.getIndicesList().stream()
                .flatMap(index -> index.getShardsList().stream())
                .flatMap(shard -> shard.getFilesList().stream());
    }

    /** A snapshot's claim holds its description, except in the moments in which it is being written. */
    static SnapshotDescription describeRunning(Claim claim) {
        try {
            return read(claim.file(), claim.subject()).getDescription().toBuilder()
                    .setState(SnapshotState.SNAPSHOT_STATE_IN_PROGRESS)
                    .build();
        } catch (IOException | KindredException e) {
            return SnapshotDescription.newBuilder().setName(claim.subject()).build();
        }
    }

    List<String> names() throws IOException {
        return Folders.names(folder, NAME);
    }

    Path fileOf(String name) throws IOException {
        checkName(name);
        return Folders.child(folder, name);
    }

    /** @throws KindredException if the manifest is damaged, or of a newer format */
    Optional<SnapshotManifest> find(String name) throws IOException {
        try {
            return Optional.of(read(fileOf(name), name));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    /** Like {@link #find}, but a manifest that cannot be read is described as such. */
    Optional<SnapshotDescription> describe(String name) throws IOException {
        try {
            return find(name)
                    .map(manifest ->
                            manifest.getDescription().toBuilder().setName(name).build());
        } catch (KindredException e) {
            SnapshotState state = e.code() == ErrorCode.UNSUPPORTED
                    ? SnapshotState.SNAPSHOT_STATE_INCOMPATIBLE
                    : SnapshotState.SNAPSHOT_STATE_FAILED;
            return Optional.of(SnapshotDescription.newBuilder()
                    .setName(name)
                    .setState(state)
                    .setReason(e.reason())
                    .build());
        }
    }

    /** Durable on return, or a crash could bring back a manifest whose blobs have gone. */
    void delete(String name) throws IOException {
        Files.deleteIfExists(fileOf(name));
        Syncs.folder(folder);
    }

    private static SnapshotManifest read(Path file, String name) throws IOException {
        byte[] bytes;
        try (InputStream input = Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS)) {
            bytes = input.readNBytes(MAX_BYTES);
        }
        ByteBuffer content = CheckedFiles.verify(bytes).orElseThrow(() -> damaged(name));
        try {
            int format = ManifestHeader.parseFrom(content.duplicate()).getFormat();
            if (format > FORMAT) {
                throw new KindredException(
                        ErrorCode.UNSUPPORTED,
                        "the snapshot [" + name + "] was written by a newer Kindred (format " + format
                                + "; this version reads up to " + FORMAT + ")");
            }
            return SnapshotManifest.parseFrom(content);
        } catch (InvalidProtocolBufferException e) {
            throw damaged(name);
        }
    }

    private static KindredException damaged(String name) {
        return new KindredException(
                ErrorCode.REPOSITORY_UNUSABLE, "the manifest of the snapshot [" + name + "] is damaged");
    }
}
