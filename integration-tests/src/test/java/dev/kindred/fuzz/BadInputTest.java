package dev.kindred.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.testing.EmbeddedCluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A seeded sample of what the fuzzer tries. {@code -Dkindred.fuzz.scale=20} tries twenty times as much. */
class BadInputTest {
    private static EmbeddedCluster cluster;
    private static Targets targets;

    @BeforeAll
    static void start() throws IOException {
        cluster = new EmbeddedCluster(1);
        targets = new Targets(cluster);
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    @ParameterizedTest
    @CsvSource({"QUERY,500", "SEARCH,500", "BULK,200", "MAPPING,40", "SCRIPT,60", "LOADER,20"})
    void neverGivesAnInternalError(Targets.Target target, int tries) throws IOException {
        List<String> faults = new ArrayList<>();
        for (int seed = 0; seed < tries * Integer.getInteger("kindred.fuzz.scale", 1); seed++) {
            try {
                targets.tryOnce(target, new Mutator(new SplittableRandom(seed)::nextInt));
            } catch (AssertionError fault) {
                faults.add(fault.getMessage());
            }
        }
        assertThat(faults).isEmpty();
    }
}
