package dev.kindred.deployment;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.routing.state.FeatureLevels;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.ToolProvider;

/** A distribution archive: the one that this build made, or that of a release to come. */
record Release(Path archive, String version, int featureLevel) {
    static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();

    private static final Pattern LATEST_LEVEL = Pattern.compile("int LATEST = [^;]+;");

    static Release built() {
        String version = requireNonNull(System.getProperty("kindred.version"), "run with Maven's containers profile");
        return new Release(
                CHECKOUT.resolve("deploy/target/kindred-" + version + ".tar.gz"), version, FeatureLevels.LATEST);
    }

    /** Unpacks into a folder, which then has {@code bin} and {@code lib}. */
    Path unpackInto(Path home) throws IOException {
        new Shell(Files.createDirectories(home), Map.of())
                .run("tar", "-xzf", archive, "--strip-components=1")
                .ok();
        return home;
    }

    /**
     * Makes the next major release as its authors would, by raising the version and {@link FeatureLevels#LATEST} in the
     * source. It takes seconds, since only the classes that mention feature levels are compiled again.
     */
    Release next(Path folder) throws IOException {
        String nextVersion = (Integer.parseInt(version.split("\\.")[0]) + 1) + ".0.0";
        String name = "kindred-" + nextVersion;
        Release next = new Release(folder.resolve(name + ".tar.gz"), nextVersion, featureLevel + 1);
        Path lib = unpackInto(folder.resolve(name)).resolve("lib");
        Path classes = next.compile(folder, lib);
        for (Path jar : filesUnder(lib, "kindred-.*\\.jar")) {
            next.patch(jar, classes);
        }
        new Shell(folder, Map.of())
                .run("tar", "-I", "gzip -1", "-cf", next.archive, name)
                .ok();
        return next;
    }

    private Path compile(Path folder, Path lib) throws IOException {
        Path sources = Files.createDirectories(folder.resolve("sources"));
        Path classes = Files.createDirectories(folder.resolve("classes"));
        String classPath = filesUnder(lib, ".*\\.jar").stream()
                .map(Path::toString)
                .collect(Collectors.joining(File.pathSeparator));
        List<String> arguments = new ArrayList<>(
                List.of("--release", "21", "-proc:none", "-parameters", "-cp", classPath, "-d", classes.toString()));
        for (Path source : mainSources()) {
            String text = Files.readString(source);
            if (text.contains("FeatureLevels")) {
                String raised = LATEST_LEVEL.matcher(text).replaceFirst("int LATEST = " + featureLevel + ";");
                arguments.add(Files.writeString(sources.resolve(source.getFileName()), raised)
                        .toString());
            }
        }
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        assertThat(compiler.run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        return classes;
    }

    private void patch(Path jar, Path classes) throws IOException {
        try (FileSystem content = FileSystems.newFileSystem(jar)) {
            for (Path compiled : filesUnder(classes, ".*\\.class")) {
                Path entry = content.getPath(classes.relativize(compiled).toString());
                if (Files.exists(entry)) {
                    Files.copy(compiled, entry, StandardCopyOption.REPLACE_EXISTING);
                }
            }
            Path manifestFile = content.getPath(JarFile.MANIFEST_NAME);
            Manifest manifest = new Manifest(new ByteArrayInputStream(Files.readAllBytes(manifestFile)));
            manifest.getMainAttributes().put(Attributes.Name.IMPLEMENTATION_VERSION, version);
            try (OutputStream out = Files.newOutputStream(manifestFile)) {
                manifest.write(out);
            }
        }
    }

    private static List<Path> mainSources() throws IOException {
        List<Path> sources = new ArrayList<>();
        for (String module : List.of("routing", "engine", "coordinator", "rest", "node", "cli")) {
            sources.addAll(filesUnder(CHECKOUT.resolve(module + "/src/main/java"), ".*\\.java"));
        }
        return sources;
    }

    private static List<Path> filesUnder(Path folder, String namePattern) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.getFileName().toString().matches(namePattern))
                    .toList();
        }
    }
}
