package dev.kindred.compatibility;

import java.nio.file.Files;
import java.nio.file.Path;

/** Where the fixtures and the baseline lie in the source tree. */
final class Kept {
    private Kept() {}

    static Path file(String name) {
        Path module = Files.isDirectory(Path.of("integration-tests")) ? Path.of("integration-tests") : Path.of("");
        return module.resolve("src/test/resources/compatibility").resolve(name);
    }
}
