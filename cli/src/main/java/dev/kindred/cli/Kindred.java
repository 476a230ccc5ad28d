package dev.kindred.cli;

import static java.util.Objects.requireNonNull;

import dev.kindred.cli.cluster.DrainCommand;
import dev.kindred.cli.cluster.StatusCommand;
import dev.kindred.cli.explore.CheckCommand;
import dev.kindred.cli.explore.FamilyCommand;
import dev.kindred.cli.explore.SearchCommand;
import dev.kindred.cli.load.ImportCommand;
import dev.kindred.cli.load.LoadCommand;
import dev.kindred.cli.security.CertsCommand;
import dev.kindred.cli.security.KeysCommand;
import dev.kindred.cli.server.DemoCommand;
import dev.kindred.cli.server.StartCommand;
import dev.kindred.cli.snapshots.SnapshotCommand;
import dev.kindred.node.files.FileFaults;
import dev.kindred.proto.errors.Statuses;
import dev.kindred.proto.version.Build;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The entry point. Failures are reported in a sentence, with exit code 1, or 2 for a wrong command line. */
@Command(
        name = "kindred",
        description = "A distributed search engine for parent/child documents.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Kindred.Version.class,
        usageHelpWidth = 100,
        sortOptions = false,
        subcommands = {
            DemoCommand.class,
            StartCommand.class,
            LoadCommand.class,
            ImportCommand.class,
            SearchCommand.class,
            FamilyCommand.class,
            CheckCommand.class,
            CertsCommand.class,
            KeysCommand.class,
            StatusCommand.class,
            DrainCommand.class,
            SnapshotCommand.class
        })
public final class Kindred {
    public static void main(String[] arguments) {
        // gRPC and Lucene report routine events through java.util.logging, in several lines each.
        Logger.getLogger("").setLevel(Level.SEVERE);
        System.exit(commandLine().execute(arguments));
    }

    public static CommandLine commandLine() {
        return new CommandLine(new Kindred())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler(Kindred::reportUsage)
                .setExecutionExceptionHandler(Kindred::reportFailure);
    }

    private static int reportUsage(ParameterException mistake, String[] arguments) {
        CommandLine command = mistake.getCommandLine();
        command.getErr().println("kindred: " + mistake.getMessage());
        CommandLine.UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
        command.getErr().println("Try '" + command.getCommandSpec().qualifiedName() + " --help'.");
        return CommandLine.ExitCode.USAGE;
    }

    private static int reportFailure(Exception failure, CommandLine command, ParseResult parsed) {
        command.getErr().println("kindred: " + describe(failure));
        return CommandLine.ExitCode.SOFTWARE;
    }

    private static String describe(Throwable failure) {
        return switch (failure) {
            case UncheckedIOException wrapper -> describe(requireNonNull(wrapper.getCause()));
            case UnknownHostException unknown -> "unknown host: " + unknown.getMessage();
            case IOException other -> FileFaults.describe(other);
            default -> Statuses.toException(failure).reason();
        };
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Kindred " + Build.VERSION};
        }
    }
}
