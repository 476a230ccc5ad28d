package dev.kindred.cli.load;

import dev.kindred.cli.connection.ServerOptions;
import dev.kindred.cli.files.Format;
import dev.kindred.cli.files.JsonRecords;
import dev.kindred.cli.files.MixedNumbers;
import dev.kindred.cli.files.TextFile;
import dev.kindred.cli.terminal.Progress;
import dev.kindred.cli.terminal.TerminalText;
import dev.kindred.client.bulk.WriteStream;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.rest.indices.DefinitionJson;
import dev.kindred.rest.json.Json;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kindred load}. */
@Command(
        name = "load",
        description = {
            "Loads _bulk lines, JSON Lines, a JSON array, CSV or TSV, gzipped or not.",
            "Rejected rows are listed by line, and the exit code is then 1."
        },
        footerHeading = "%nExamples:%n",
        footer = {
            "  kindred load shop dump.ndjson.gz --definition shop.json",
            "  kindred load sport leagues.csv --id id --relation league",
            "  kindred load sport teams.csv --id id --relation team --parent league_id",
            "  kindred load sport players.csv --id id --relation player --parent team_id"
        })
public final class LoadCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(index = "0", paramLabel = "INDEX", description = "The index to fill. It is created if need be.")
    String indexName;

    @Parameters(index = "1", paramLabel = "FILE", description = "The file, or - for standard input.")
    Path path;

    @Option(
            names = "--definition",
            paramLabel = "JSON_FILE",
            description =
                    "Settings, mappings and aliases, as for PUT /INDEX. An existing index takes only the mappings.")
    @Nullable
    Path definition;

    @Mixin
    FamilyOptions family;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "bulk, jsonl, json, csv or tsv. Default: detected.")
    @Nullable
    Format format;

    @Option(
            names = "--encoding",
            paramLabel = "CHARSET",
            description = "Default: UTF-8, UTF-16 or Windows-1252, as detected.")
    @Nullable
    Charset encoding;

    @Mixin
    TableLoader tables;

    @Mixin
    ServerOptions server;

    @Override
    public Integer call() throws IOException, InterruptedException {
        family.check();
        boolean standardInput = path.toString().equals("-");
        if (!standardInput && (!Files.exists(path) || Files.isRegularFile(path) || Files.isDirectory(path))) {
            return load(path);
        }
        // A file is read more than once, which a pipe does not allow.
        Path copy = Files.createTempFile("kindred-load", null);
        try (InputStream pipe = standardInput ? System.in : Files.newInputStream(path);
                OutputStream spool = Files.newOutputStream(copy)) {
            pipe.transferTo(spool);
            return load(copy);
        } finally {
            Files.delete(copy);
        }
    }

    private int load(Path source) throws IOException, InterruptedException {
        try (Progress progress = new Progress(spec.commandLine().getErr())) {
            TextFile file = new TextFile(source, encoding, progress::note);
            Format actual = format == null ? Format.detect(file) : format;
            checkOptionsFit(actual);
            IndexDefinition given = definition == null ? null : readDefinition(definition, progress);
            return server.call(api -> {
                TargetIndex index = new TargetIndex(api, indexName);
                if (given != null) {
                    index.define(given);
                }
                DocumentSender sender = new DocumentSender(api, indexName, progress, file::fractionRead);
                try (WriteStream<Long> writes = sender.open((line, result) -> sender.record("line " + line, result))) {
                    read(file, actual, index, writes, sender, progress);
                } catch (KindredException | IOException e) {
                    if (sender.accepted() > 0) {
                        progress.note("Stopped after " + TerminalText.count(sender.accepted(), "document")
                                + ", which stay in the index.");
                    }
                    throw e;
                }
                return sender.finish(spec.commandLine().getOut());
            });
        } catch (CharacterCodingException e) {
            throw new KindredException(
                    ErrorCode.ILLEGAL_ARGUMENT,
                    path + " has bytes that are not text in its encoding; name the right one with --encoding",
                    e);
        } catch (EOFException | ZipException e) {
            throw new KindredException(
                    ErrorCode.ILLEGAL_ARGUMENT, path + " is a gzip file that is cut short or damaged", e);
        }
    }

    private void read(
            TextFile file,
            Format actual,
            TargetIndex index,
            WriteStream<Long> writes,
            DocumentSender sender,
            Progress progress)
            throws IOException {
        RecordLoader records = new RecordLoader(index, family, sender, writes);
        switch (actual) {
            case BULK -> new BulkFileLoader(indexName, progress::note).read(file, writes, sender);
            case JSONL, JSON -> {
                MixedNumbers mixed = new MixedNumbers();
                JsonRecords.read(file, actual, mixed);
                index.prepareFor(mixed);
                JsonRecords.read(file, actual, records);
            }
            case CSV, TSV -> tables.read(file, actual, index, family, records, progress::note);
        }
        records.flush();
    }

    private void checkOptionsFit(Format actual) {
        if (Wildcards.isPattern(indexName) || indexName.equals("_all")) {
            throw KindredException.illegalArgument("[" + indexName + "] is a pattern; name one index");
        }
        if (actual == Format.BULK && (family.id != null || family.relation != null)) {
            throw KindredException.illegalArgument(
                    "_bulk lines carry their own ids and relations, so they take no --id or --relation");
        }
        if (actual != Format.CSV && actual != Format.TSV) {
            tables.refuseOptions(actual);
        }
    }

    private static IndexDefinition readDefinition(Path file, Progress progress) throws IOException {
        try {
            return DefinitionJson.read(
                    Json.parse(TextFile.read(file, progress::note)).asObject());
        } catch (KindredException e) {
            throw new KindredException(e.code(), file + ": " + e.reason(), e);
        }
    }
}
