package dev.kindred.node.snapshots;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** File operations that never follow a symbolic link, which could lead out of a repository. */
final class Folders {
    private Folders() {}

    static Path child(Path folder, String name) throws IOException {
        Path child = folder.resolve(name);
        if (Files.isSymbolicLink(child)) {
            throw new IOException(child + " is a symbolic link, and none is followed inside a repository");
        }
        return child;
    }

    /** The names in a folder that fit a pattern; none if the folder is missing. Other files are not Kindred's. */
    static List<String> names(Path folder, Pattern pattern) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(pattern.asMatchPredicate())
                    .toList();
        } catch (NoSuchFileException e) {
            return List.of();
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
    }
}
