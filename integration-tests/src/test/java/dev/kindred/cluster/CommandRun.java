package dev.kindred.cluster;

import com.google.common.collect.ObjectArrays;
import dev.kindred.cli.Kindred;
import java.io.PrintWriter;
import java.io.StringWriter;
import picocli.CommandLine;

/** What a {@code kindred} command printed, and its exit code. */
record CommandRun(int exitCode, String output) {
    static CommandRun against(String server, String... arguments) {
        StringWriter output = new StringWriter();
        PrintWriter writer = new PrintWriter(output, true);
        CommandLine command = Kindred.commandLine().setOut(writer).setErr(writer);
        return new CommandRun(command.execute(ObjectArrays.concat(arguments, "--server=" + server)), output.toString());
    }
}
