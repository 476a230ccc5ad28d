package dev.kindred.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** Adds what the {@code .proto} files have gained to the baseline. It runs only when it is named, and removes no line. */
class BaselineRecorder {
    @Test
    void record() throws Exception {
        ProtoPromises current = ProtoPromises.current();
        if (Files.exists(ProtoPromises.BASELINE)) {
            assertThat(current.broken(Files.readAllLines(ProtoPromises.BASELINE)))
                    .as("broken promises")
                    .isEmpty();
        }
        Files.write(ProtoPromises.BASELINE, current.lines());
    }
}
