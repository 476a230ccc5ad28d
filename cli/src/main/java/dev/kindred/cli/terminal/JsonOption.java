package dev.kindred.cli.terminal;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import picocli.CommandLine.Option;

/** The option of the commands that show an answer either to people or to scripts. */
public final class JsonOption {
    @Option(names = "--json", description = "Print JSON, for scripts.")
    boolean json;

    public void print(PrintWriter out, JsonNode answer, Runnable forPeople) {
        if (json) {
            out.println(answer.toPrettyString());
        } else {
            forPeople.run();
        }
        out.flush();
    }
}
