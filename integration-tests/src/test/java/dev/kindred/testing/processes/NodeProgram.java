package dev.kindred.testing.processes;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.kindred.cli.Kindred;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.spi.ToolProvider;

/** The build of Kindred that a node runs, and the options of its JVM. */
public record NodeProgram(String classPath, List<String> options) {
    private static final List<String> OPTIONS = List.of(
            "-Xmx512m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:+ExitOnOutOfMemoryError",
            // The shipped logging, even if the class path has a configuration for tests.
            "-Dlogback.configurationFile=logback.xml",
            "--enable-native-access=ALL-UNNAMED");

    /** The test's own class path, or another build's if {@code -Dkindred.node.classpath} names one. */
    public static NodeProgram underTest() {
        return of(System.getProperty("kindred.node.classpath", System.getProperty("java.class.path")));
    }

    public static NodeProgram of(String classPath) {
        return new NodeProgram(classPath, OPTIONS);
    }

    /**
     * The same program with an archive of its classes, as {@code bin/kindred} makes one. That takes as long as a few starts,
     * and halves every later one.
     */
    public NodeProgram archivedIn(Path folder) {
        try {
            Files.createDirectories(folder);
            List<String> jars = new ArrayList<>();
            for (String entry :
                    Splitter.on(File.pathSeparator).omitEmptyStrings().split(classPath)) {
                // The JVM archives only classes that come from jars.
                jars.add(new File(entry).isDirectory() ? pack(entry, folder.resolve(jars.size() + ".jar")) : entry);
            }
            NodeProgram packed = new NodeProgram(String.join(File.pathSeparator, jars), options);
            Path archive = folder.resolve("classes.jsa");
            Path log = folder.resolve("log");
            Process demo = new ProcessBuilder(
                            packed.with("-XX:ArchiveClassesAtExit=" + archive).command("demo"))
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            demo.getOutputStream().close();
            assertThat(demo.onExit().join().exitValue()).as("see %s", log).isZero();
            return packed.with("-XX:SharedArchiveFile=" + archive).with("-Xlog:cds*=off");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    NodeProgram with(String option) {
        List<String> more = new ArrayList<>(options);
        more.add(option);
        return new NodeProgram(classPath, List.copyOf(more));
    }

    List<String> command(String subcommand) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(options);
        Collections.addAll(command, "-cp", classPath, Kindred.class.getName(), subcommand);
        return command;
    }

    private static String pack(String classes, Path jar) {
        int status = ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(System.out, System.err, "-c0Mf", jar.toString(), "-C", classes, ".");
        assertThat(status).as("packing %s", classes).isZero();
        return jar.toString();
    }
}
