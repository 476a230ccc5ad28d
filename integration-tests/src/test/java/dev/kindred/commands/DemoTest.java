package dev.kindred.commands;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.cli.Kindred;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    @Test
    void theDemoShowsEachJoinWithItsAnswerAndExits(@TempDir Path folder) throws Exception {
        Path output = folder.resolve("output");
        Process demo = new ProcessBuilder(
                        ProcessHandle.current().info().command().orElseThrow(),
                        "-XX:TieredStopAtLevel=1",
                        "-Dstdout.encoding=UTF-8",
                        "-Djava.io.tmpdir=" + folder,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Kindred.class.getName(),
                        "demo")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        try {
            assertThat(demo.waitFor(3, TimeUnit.MINUTES)).isTrue();
        } finally {
            demo.destroyForcibly();
        }
        assertThat(Files.readString(output))
                .contains(
                        "== has_child",
                        "== has_parent",
                        "== parent_id",
                        "== top_children",
                        "notes=frost in May",
                        "kilos: 495.0")
                .doesNotContain("\n0 hits", "ERROR");
        assertThat(demo.exitValue()).isZero();
        assertThat(folder).isDirectoryNotContaining("glob:**kindred-demo*");
    }
}
