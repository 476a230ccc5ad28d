package dev.kindred.benchmarks.race;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A server process that the benchmark started, and so may restart and stop. What it prints goes to a log file. */
final class Launched implements AutoCloseable {
    private final ProcessBuilder command;
    private Process process;

    Launched(List<String> command, Path log) {
        this.command = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
        this.process = spawn();
    }

    /** Stops the process, starts it again, and returns the seconds from then until a wait for it ends. */
    double secondsToRestart(Runnable awaitAnswer) {
        close();
        long startNanos = System.nanoTime();
        process = spawn();
        awaitAnswer.run();
        return (System.nanoTime() - startNanos) / 1e9;
    }

    /** A launcher may be a script that does not pass signals on, so its descendants are stopped too. */
    @Override
    public void close() {
        List<ProcessHandle> family = Stream.concat(process.descendants(), Stream.of(process.toHandle()))
                .toList();
        family.forEach(ProcessHandle::destroy);
        family.forEach(member -> member.onExit().join());
    }

    private Process spawn() {
        try {
            return command.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
