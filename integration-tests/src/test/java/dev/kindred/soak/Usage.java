package dev.kindred.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.processes.NodeProcess;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a node holds at one moment. */
record Usage(double heapMegabytes, double threads, double openFiles, double mappedFiles, double diskMegabytes) {
    private static final double MEGABYTE = 1 << 20;

    /** It costs the node a full collection. The classes on its heap are written to a file, for finding a leak. */
    static Usage of(NodeProcess node, Path histogram) {
        try {
            String metrics = node.rest().call("GET", "/metrics").text();
            return new Usage(
                    liveBytes(node, histogram) / MEGABYTE,
                    lastNumber(metrics, "kindred_jvm_threads_live_threads.* "),
                    lastNumber(metrics, "kindred_process_files_open_files.* "),
                    lastNumber(metrics, "kindred_jvm_buffer_count_buffers.*id=\"mapped\".* "),
                    diskBytes(node.data()) / MEGABYTE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double liveBytes(NodeProcess node, Path histogram) throws IOException {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        new ProcessBuilder(jcmd, Long.toString(node.pid()), "GC.class_histogram")
                .redirectErrorStream(true)
                .redirectOutput(histogram.toFile())
                .start()
                .onExit()
                .join();
        return lastNumber(Files.readString(histogram), "Total +\\d+ +");
    }

    private static double lastNumber(String text, String lineStart) {
        Matcher line = Pattern.compile("(?m)^" + lineStart + "(\\S+)$").matcher(text);
        assertThat(line.find()).as("a line like [%s] in %s", lineStart, text).isTrue();
        return Double.parseDouble(line.group(1));
    }

    /** Files come and go meanwhile, and one that has gone counts as empty. */
    private static long diskBytes(Path path) {
        File[] children = path.toFile().listFiles();
        return children == null
                ? path.toFile().length()
                : Arrays.stream(children)
                        .mapToLong(child -> diskBytes(child.toPath()))
                        .sum();
    }
}
