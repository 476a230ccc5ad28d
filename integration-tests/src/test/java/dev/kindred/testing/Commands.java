package dev.kindred.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.cli.Kindred;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.stream.Stream;

/** Runs the {@code kindred} command inside the test's JVM. */
public final class Commands {
    private Commands() {}

    public record Result(int exitCode, String out, String err) {
        /** The output of a command that must have succeeded. */
        public String ok() {
            assertThat(exitCode).as(out + err).isZero();
            return out;
        }

        /** The messages of a command that must have failed, with no stack trace. */
        public String failed() {
            assertThat(exitCode).as(out + err).isNotZero();
            assertThat(err).doesNotContain("\tat ", "Exception");
            return err;
        }
    }

    public static Result run(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exitCode = Kindred.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
        return new Result(exitCode, out.toString(), err.toString());
    }

    /** Runs a client command against the shared cluster of one. */
    public static Result runOnLone(Object... arguments) {
        return against(EmbeddedCluster.lone().grpcAddress(0), arguments);
    }

    public static Result against(String server, Object... arguments) {
        return run(Stream.concat(Arrays.stream(arguments), Stream.of("--server", server))
                .toArray());
    }
}
