package dev.kindred.node.snapshots;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.kindred.node.files.CheckedFiles;
import dev.kindred.proto.internal.ManifestHeader;
import dev.kindred.proto.internal.SnapshotManifest;
import dev.kindred.proto.internal.StoredFile;
import dev.kindred.proto.internal.StoredIndex;
import dev.kindred.proto.internal.StoredShard;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.SnapshotDescription;
import dev.kindred.proto.v1.SnapshotRepository;
import dev.kindred.proto.v1.SnapshotState;
import dev.kindred.routing.state.Feature;
import dev.kindred.routing.state.FeatureLevels;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The repository's files, with the interleavings that a running cluster does not let a test choose. */
class RepositoryFolderTest {
    private static final int LARGE_BYTES = 400_000;

    @TempDir
    Path folder;

    private SnapshotPaths paths;
    private RepositoryFolder repository;

    @BeforeEach
    void open() throws IOException {
        paths = new SnapshotPaths(List.of(folder.resolve("allowed")));
        repository = RepositoryFolder.open(paths, at("backups"));
        repository.prepareToWrite();
    }

    @Test
    void noLocationLeadsOutsideTheAllowedFolders() throws IOException {
        Path allowed = folder.resolve("allowed");
        Path outside = Files.createDirectory(folder.resolve("allowed-not"));
        Files.createSymbolicLink(allowed.resolve("out"), outside);
        Files.createSymbolicLink(allowed.resolve("dangling"), folder.resolve("absent"));
        Files.createSymbolicLink(allowed.resolve("in"), allowed.resolve("backups"));
        for (String location : List.of(
                "..", "../allowed-not", "new/../../x", "out", "out/new/deeper", "new/../out", outside.toString())) {
            assertThatThrownBy(() -> paths.resolve(at(location)))
                    .as(location)
                    .hasMessageContaining("outside --snapshot-paths");
        }
        assertThatThrownBy(() -> paths.resolve(at("dangling/new"))).isInstanceOf(NoSuchFileException.class);
        assertThatThrownBy(() -> paths.resolve(at("a\0b"))).hasMessageContaining("not a path");
        assertThatThrownBy(() -> new SnapshotPaths(List.of()).resolve(at("a")))
                .hasMessageContaining("--snapshot-paths");
        assertThat(paths.resolve(at("in/x/../y")))
                .isEqualTo(allowed.toRealPath().resolve("backups/y"));

        Files.createSymbolicLink(
                Files.createDirectory(allowed.resolve("planted")).resolve("blobs"), outside);
        assertThatThrownBy(() -> RepositoryFolder.open(paths, at("planted"))).hasMessageContaining("symbolic link");
    }

    @Test
    void filesOfOneNameFromTwoCopiesAreKeptApartAndEqualOnesAreShared() throws IOException {
        StoredShard first = store("_0.cfs", 1);
        assertThat(first.getAddedBytes()).isGreaterThan(LARGE_BYTES);
        assertThat(store("_0.cfs", 1).getAddedBytes()).isZero();
        assertThat(store("_0.cfs", 2).getFiles(0).getBlob())
                .isNotEqualTo(first.getFiles(0).getBlob());
        assertThat(blobs()).hasSize(2);
    }

    @Test
    void damageInTheMiddleOfABlobAndNamesThatClimbAreRefused() throws IOException {
        StoredFile file = store("_0.cfs", 1).getFiles(0);
        try (Blobs blobs = repository.openBlobs();
                Directory target = new ByteBuffersDirectory()) {
            assertThatThrownBy(
                            () -> blobs.fetch(file.toBuilder().setName("../x").build(), target, () -> {}))
                    .hasMessageContaining("not allowed");
            Path blob = folder.resolve("allowed/backups/blobs").resolve(file.getBlob());
            byte[] bytes = Files.readAllBytes(blob);
            bytes[bytes.length / 2] ^= 1;
            Files.write(blob, bytes);
            assertThatThrownBy(() -> blobs.fetch(file, target, () -> {}))
                    .isInstanceOf(CorruptIndexException.class)
                    .hasMessageContaining("checksum");
        }
    }

    @Test
    void aDeletionBesideARunningSnapshotSparesTheFilesThatItCountsOn() throws IOException {
        StoredShard shared = store("_0.cfs", 1);
        try (HeldClaim old = claim("old")) {
            publish(old, shared, store("_1.cfs", 2));
        }
        try (HeldClaim running = claim("new")) {
            repository.delete("old");
            repository.sweep();
            assertThat(blobs()).hasSize(2);
            assertThat(repository.describe(name -> true))
                    .extracting(SnapshotDescription::getName, SnapshotDescription::getState)
                    .containsExactly(tuple("new", SnapshotState.SNAPSHOT_STATE_IN_PROGRESS));
            publish(running, shared);
        }
        repository.sweep();
        assertThat(blobs()).containsExactly(shared.getFiles(0).getBlob());
    }

    @Test
    void aSnapshotWhoseClaimExpiredLosesItsFilesAndCannotFinish() throws IOException {
        StoredShard shard = store("_0.cfs", 1);
        Claim stalled = repository.claims().named(Claim.newName(Claim.Purpose.SNAPSHOT, "stalled"));
        Files.setLastModifiedTime(Files.createFile(stalled.file()), FileTime.fromMillis(0));
        repository.claims().noteGarbage();
        repository.sweep();
        assertThat(blobs()).isEmpty();
        try (HeldClaim resumed = new HeldClaim(stalled)) {
            assertThatThrownBy(() -> publish(resumed, shard)).hasMessageContaining("aborted");
        }
        assertThat(repository.describe(name -> true)).isEmpty();
    }

    @Test
    void aManifestIsStampedWithTheLevelOfItsFieldTypes() throws IOException {
        assertThat(formatOfManifestWith(FieldType.FIELD_TYPE_DATE)).isEqualTo(FeatureLevels.INITIAL);
        assertThat(formatOfManifestWith(FieldType.FIELD_TYPE_DATE_NANOS)).isEqualTo(Feature.DATE_NANOS.level());
    }

    private static int formatOfManifestWith(FieldType type) throws IOException {
        SnapshotManifest.Builder manifest = SnapshotManifest.newBuilder();
        manifest.addIndicesBuilder()
                .getRecordBuilder()
                .getDefinitionBuilder()
                .getMappingBuilder()
                .putProperties("at", FieldMapping.newBuilder().setType(type).build());
        return ManifestHeader.parseFrom(
                        CheckedFiles.verify(Manifests.encode(manifest)).orElseThrow())
                .getFormat();
    }

    @Test
    void aNewerFormatIsRefusedByNameAndKeepsEveryBlob() throws IOException {
        store("_0.cfs", 1);
        CheckedFiles.write(
                repository.manifests().fileOf("future"),
                ManifestHeader.newBuilder()
                        .setFormat(Manifests.FORMAT + 1)
                        .build()
                        .toByteArray());
        assertThatThrownBy(() -> repository.manifests().find("future"))
                .hasMessageContaining("[future] was written by a newer Kindred (format " + (Manifests.FORMAT + 1));
        assertThat(repository.describe(name -> true))
                .extracting(SnapshotDescription::getState)
                .containsExactly(SnapshotState.SNAPSHOT_STATE_INCOMPATIBLE);
        repository.claims().noteGarbage();
        repository.sweep();
        assertThat(blobs()).hasSize(1);
    }

    private static SnapshotRepository at(String location) {
        return SnapshotRepository.newBuilder()
                .setName("test")
                .setLocation(location)
                .build();
    }

    private HeldClaim claim(String snapshot) throws IOException {
        return repository.claims().take(Claim.Purpose.SNAPSHOT, snapshot, new byte[0]);
    }

    private void publish(HeldClaim held, StoredShard... shards) throws IOException {
        SnapshotManifest.Builder manifest = SnapshotManifest.newBuilder()
                .addIndices(StoredIndex.newBuilder().addAllShards(List.of(shards)));
        held.claim().become(repository.manifests().fileOf(held.claim().subject()), Manifests.encode(manifest));
    }

    private StoredShard store(String name, long seed) throws IOException {
        byte[] content = new byte[LARGE_BYTES];
        new Random(seed).nextBytes(content);
        try (Directory shard = new ByteBuffersDirectory();
                Blobs blobs = repository.openBlobs()) {
            try (IndexOutput output = shard.createOutput(name, IOContext.DEFAULT)) {
                output.writeBytes(content, content.length);
                CodecUtil.writeFooter(output);
            }
            return blobs.store(shard, List.of(name), () -> {});
        }
    }

    private Set<String> blobs() throws IOException {
        try (Blobs blobs = repository.openBlobs()) {
            return blobs.names();
        }
    }
}
