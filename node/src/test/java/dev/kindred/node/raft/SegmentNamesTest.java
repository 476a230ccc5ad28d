package dev.kindred.node.raft;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SegmentNamesTest {
    @Test
    void syncsOnceForEachNewSegmentEvenIfTheClockStands(@TempDir Path folder) throws IOException {
        SegmentNames names = new SegmentNames(folder);
        Path first = Files.createFile(folder.resolve("log_inprogress_0"));
        assertThat(names.syncIfChanged()).isTrue();
        Files.writeString(first, "an entry");
        assertThat(names.syncIfChanged()).isFalse();

        FileTime before = Files.getLastModifiedTime(folder);
        Files.move(first, folder.resolve("log_0-0"));
        Files.createFile(folder.resolve("log_inprogress_1"));
        Files.setLastModifiedTime(folder, before);
        assertThat(names.syncIfChanged()).isTrue();
        assertThat(names.syncIfChanged()).isFalse();
    }
}
