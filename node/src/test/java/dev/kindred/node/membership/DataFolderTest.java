package dev.kindred.node.membership;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.node.files.CheckedFiles;
import dev.kindred.node.files.LuceneVersions;
import dev.kindred.proto.internal.FolderIdentity;
import dev.kindred.proto.internal.NodeProfile;
import dev.kindred.routing.state.FeatureLevels;
import dev.kindred.routing.state.LuceneVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class DataFolderTest {
    @Test
    void keepsItsIdAndCountsItsOpenings(@TempDir Path path) {
        NodeProfile first;
        try (DataFolder folder = DataFolder.open(path)) {
            first = folder.newProfile().build();
            assertThat(folder.bindTo("one")).isTrue();
        }
        try (DataFolder folder = DataFolder.open(path)) {
            assertThat(folder.nodeId()).isEqualTo(first.getId());
            assertThat(folder.newProfile().getIncarnation()).isGreaterThan(first.getIncarnation());
            assertThat(folder.bindTo("two")).isFalse();
        }
    }

    @Test
    void refusesAFolderInUse(@TempDir Path path) {
        try (DataFolder folder = DataFolder.open(path)) {
            assertThatThrownBy(() -> DataFolder.open(folder.path().resolve(".")))
                    .hasMessageContaining("in use");
        }
    }

    @Test
    void leavesAFolderOfANewerFormatUntouched(@TempDir Path path) throws IOException {
        Path identity = path.resolve("identity");
        CheckedFiles.write(
                identity,
                FolderIdentity.newBuilder()
                        .setFormat(FeatureLevels.LATEST + 1)
                        .build()
                        .toByteArray());
        byte[] before = Files.readAllBytes(identity);

        assertThatThrownBy(() -> DataFolder.open(path)).hasMessageContaining("newer Kindred");
        assertThat(path.toFile().list()).containsExactly("identity");
        assertThat(identity).hasBinaryContent(before);
    }

    @Test
    void leavesAFolderOfANewerLuceneUntouched(@TempDir Path path) throws IOException {
        LuceneVersion current = LuceneVersions.current();
        LuceneVersion next = new LuceneVersion(current.major(), current.minor() + 1, 0);
        try (DataFolder folder = DataFolder.open(path)) {
            folder.recordLucene(next);
            assertThat(folder.identity().getFormat())
                    .as("a format that the first release refuses, since it checks nothing else")
                    .isGreaterThan(FeatureLevels.INITIAL);
        }
        byte[] before = Files.readAllBytes(path.resolve("identity"));

        assertThatThrownBy(() -> DataFolder.open(path))
                .hasMessageContainingAll("written with Lucene " + next, "Lucene " + current, "Start the newer");
        assertThat(path.resolve("identity")).hasBinaryContent(before);
    }

    @Test
    void theLuceneOfTheFirstReleaseKeepsAFolderOpenToThatRelease(@TempDir Path path) {
        try (DataFolder folder = DataFolder.open(path)) {
            folder.recordLucene(LuceneVersion.INITIAL);
        }
        try (DataFolder folder = DataFolder.open(path)) {
            assertThat(folder.identity().getLuceneVersion()).isEqualTo("10.6.0");
            assertThat(folder.identity().getFormat()).isEqualTo(FeatureLevels.INITIAL);
        }
    }

    @Test
    void refusesDataWithADamagedOrMissingIdentity(@TempDir Path path) throws IOException {
        Files.createDirectory(path.resolve("shards"));
        assertThatThrownBy(() -> DataFolder.open(path)).hasMessageContaining("missing or damaged");

        Files.writeString(path.resolve("identity"), "not what was written");
        assertThatThrownBy(() -> DataFolder.open(path)).hasMessageContaining("missing or damaged");
    }

    @Test
    void namesAFileThatIsInTheWay(@TempDir Path path) throws IOException {
        Path file = Files.createFile(path.resolve("file"));

        assertThatThrownBy(() -> DataFolder.open(file)).hasMessageContaining("a file is in the way");
    }
}
