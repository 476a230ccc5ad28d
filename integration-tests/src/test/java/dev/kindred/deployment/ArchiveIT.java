package dev.kindred.deployment;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArchiveIT {
    @Test
    void worksUnpackedAnywhereAndThroughALink(@TempDir Path folder) throws IOException {
        Release release = Release.built();
        Path home = release.unpackInto(folder.resolve("a folder's $name"));
        Path link = Files.createSymbolicLink(folder.resolve("kindred"), home.resolve("bin/kindred"));
        Shell shell = new Shell(folder, Map.of("KINDRED_JAVA_OPTS", "-XX:+UseParallelGC"));

        assertThat(shell.run(link, "--version").ok()).isEqualTo("Kindred " + release.version() + "\n");
        assertThat(shell.run(link, "demo").ok()).contains("has_child", "has_parent");
        shell.run(link, "prepare").ok();
        assertThat(new Shell(folder, Map.of("KINDRED_JAVA_OPTS", "-Xlog:class+load"))
                        .run(link, "start", "--help")
                        .ok())
                .contains("dev.kindred.cli.Kindred source: shared objects file");
        assertThat(shell.run(home.resolve("deploy/rolling-upgrade"), "--help").ok())
                .startsWith("Usage:");
        assertThat(home.resolve("LICENSE")).isRegularFile();
        assertThat(home.resolve("lib")).isDirectoryNotContaining("regex:.*/(junit|assertj|testcontainers)[^/]*");
    }
}
