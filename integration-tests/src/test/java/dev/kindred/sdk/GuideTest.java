package dev.kindred.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the guide's snippets and the example project for Java 17, and runs them. */
class GuideTest {
    private static final Pattern SNIPPET = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
    private static final Pattern PRINTED = Pattern.compile("; // (.*)");
    private static final Pattern IMPORT = Pattern.compile("(?m)^import .*\n");
    private static final Path ROOT = Files.exists(Path.of("docs")) ? Path.of(".") : Path.of("..");

    private final String address = EmbeddedCluster.lone().grpcAddress(0);

    @TempDir
    Path folder;

    @Test
    void theGuidePrintsWhatItsCommentsSay() throws Exception {
        Commands.run("certs", folder.resolve("certs")).ok();
        List<String> snippets = SNIPPET.matcher(Files.readString(ROOT.resolve("docs/sdk.md")))
                .results()
                .map(found -> found.group(1))
                .toList();
        String program = programOf(snippets)
                .replaceAll("(localhost|search-\\d):9300", address)
                .replaceAll("index\\(\"(\\w+)\"", "index(\"" + EmbeddedCluster.uniqueName("guide") + "-$1\"")
                .replace("\"certs/", "\"" + folder.resolve("certs") + "/");

        List<String> expected = PRINTED.matcher(String.join("", snippets))
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(run("Guide", program, 1).lines()).isNotEmpty().containsExactlyElementsOf(expected);
    }

    @Test
    void theExampleRunsTwice() throws Exception {
        String source = Files.readString(ROOT.resolve("examples/sdk/src/main/java/example/Leagues.java"));
        String printed = run("example.Leagues", source, 2);

        String first = printed.substring(0, printed.length() / 2);
        assertThat(printed).isEqualTo(first + first);
        assertThat(first)
                .containsSubsequence("Moor Rams", "Harbour Gulls", "name=Cy", "Wick: 38", "goals=4", "Hill League: 3");
    }

    private static String programOf(List<String> snippets) {
        StringBuilder imports = new StringBuilder(
                "import java.nio.file.*; import java.time.*; import java.util.*; import java.util.stream.*;\n");
        StringBuilder types = new StringBuilder();
        StringBuilder statements = new StringBuilder();
        for (String snippet : snippets) {
            IMPORT.matcher(snippet).results().forEach(found -> imports.append(found.group()));
            (snippet.startsWith("record ") ? types : statements)
                    .append(IMPORT.matcher(snippet).replaceAll(""));
        }
        return imports + "public class Guide {\n" + types
                + "public static void main(String[] args) throws Exception {\n" + statements + "}}";
    }

    private String run(String className, String source, int times) throws Exception {
        Path file = folder.resolve(className.substring(className.lastIndexOf('.') + 1) + ".java");
        Files.writeString(
                file,
                source.replace("System.out", "printed")
                        .replaceFirst(
                                "(public (final )?class \\w+ \\{)", "$1 public static java.io.PrintStream printed;"));
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        errors,
                        "--release",
                        "17",
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "-d",
                        folder.toString(),
                        file.toString());
        assertThat(status).as(errors.toString(UTF_8)).isZero();

        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            Class<?> main = loader.loadClass(className);
            main.getField("printed").set(null, new PrintStream(printed, true, UTF_8));
            for (int i = 0; i < times; i++) {
                main.getMethod("main", String[].class).invoke(null, (Object) new String[] {address});
            }
        }
        return printed.toString(UTF_8);
    }
}
