package dev.kindred.deployment;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Runs commands as an operator would, in one folder and with some more variables. */
record Shell(Path folder, Map<String, String> variables) {
    /** Many nodes start on few cores, and none of them runs for long. */
    static final String LIGHT_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

    private static final Duration TIME_LIMIT = Duration.ofMinutes(15);

    /** @param output standard output and standard error together */
    record Outcome(int exitCode, String output) {
        String ok() {
            assertThat(exitCode).as(output).isZero();
            return output;
        }

        String failed() {
            assertThat(exitCode).as(output).isNotZero();
            return output;
        }
    }

    Shell with(String variable, String value) {
        Map<String, String> more = new HashMap<>(variables);
        more.put(variable, value);
        return new Shell(folder, more);
    }

    Outcome run(Object... words) {
        return run(List.of(words));
    }

    Outcome run(List<?> words) {
        try {
            Path output = Files.createTempFile("kindred-command", ".log");
            try {
                int exitCode = run(words, output);
                return new Outcome(exitCode, new String(Files.readAllBytes(output), UTF_8));
            } finally {
                Files.delete(output);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException("cannot run " + words, e);
        }
    }

    private int run(List<?> words, Path output) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(
                        words.stream().map(String::valueOf).toList())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("KINDRED_"));
        builder.environment().putAll(variables);
        Process process = builder.start();
        process.getOutputStream().close();
        if (!process.waitFor(TIME_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
            throw new AssertionError(words + " did not end:\n" + Files.readString(output));
        }
        return process.exitValue();
    }
}
