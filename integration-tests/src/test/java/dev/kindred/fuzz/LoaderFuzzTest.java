package dev.kindred.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.cli.files.Column;
import dev.kindred.cli.files.Columns;
import dev.kindred.cli.files.Format;
import dev.kindred.cli.files.JsonRecords;
import dev.kindred.cli.files.Table;
import dev.kindred.cli.files.TextFile;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever a file holds, {@code kindred load} reads it or says why it cannot. */
class LoaderFuzzTest {
    private static final String INDEX = EmbeddedCluster.uniqueName("fuzz-loaded");

    @TempDir
    static Path folder;

    static Stream<byte[]> manyFiles() {
        return Input.seeds(Samples.FILES, 200);
    }

    /** Needs no node, and so tries far more files. */
    @MethodSource("manyFiles")
    @FuzzTest
    void reading(byte[] input) throws IOException {
        try {
            TextFile file = new TextFile(write(input), null, note -> {});
            Format format = Format.detect(file);
            switch (format) {
                case CSV, TSV -> readTable(file);
                case JSON, JSONL -> readRecords(file, format);
                case BULK -> {}
            }
        } catch (KindredException refusal) {
            assertThat(refusal.reason()).isNotBlank();
        } catch (CharacterCodingException | EOFException | ZipException explainedByTheCommand) {
            assertThat(input).isNotEmpty();
        }
    }

    static Stream<byte[]> fewFiles() {
        return Input.seeds(Samples.FILES, 12);
    }

    @MethodSource("fewFiles")
    @FuzzTest
    void loading(byte[] input) throws IOException {

        Connections.allowLoopback();
        Path file = write(input);
        assertThat(Commands.runOnLone("load", INDEX, file, "--id", "id").err())
                .as(new String(Files.readAllBytes(file), UTF_8))
                .doesNotContain("Exception: ", "\tat ");
    }

    private static Path write(byte[] input) throws IOException {
        return Files.write(
                folder.resolve("input"), Input.decode(input, mutator -> mutator.mutate(mutator.oneOf(Samples.FILES))));
    }

    private static void readTable(TextFile file) throws IOException {
        Table table = new Table(file, new Table.Options(null, true, null, Set.of("n/a"), null), note -> {});
        List<Column> columns = Columns.profile(table, new Columns.Known(Map.of(), null, null));
        table.forEachRow(row -> {
            for (Column column : columns) {
                if (table.fits(row) && !row.cell(column.position()).isEmpty()) {
                    assertThat(column.read(row.cell(column.position())).isValueNode())
                            .isTrue();
                }
            }
        });
    }

    private static void readRecords(TextFile file, Format format) throws IOException {
        JsonRecords.read(file, format, new JsonRecords.Sink() {
            @Override
            public void record(long line, ObjectNode record) {
                assertThat(line).isPositive();
            }

            @Override
            public void unreadable(long line, String reason) {
                assertThat(reason).isNotBlank();
            }
        });
    }
}
