package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.faults.Linearizability.Conflict;
import dev.kindred.faults.Linearizability.Operation;
import dev.kindred.faults.Linearizability.Read;
import dev.kindred.faults.Linearizability.Swap;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinearizabilityTest {
    private static final long NEVER = Linearizability.NEVER;

    @Test
    void overlappingOperationsMayTakeEitherOrder() {
        assertThat(holds(new Swap(0, 10, 0, 1), new Read(1, 2, 0), new Read(3, 4, 1)))
                .isTrue();
        assertThat(holds(new Swap(0, 10, 0, 1), new Read(1, 2, 1), new Read(3, 4, 0)))
                .isFalse();
    }

    @Test
    void twoSwapsCannotBothWin() {
        assertThat(holds(new Swap(0, 10, 0, 1), new Conflict(0, 10, 0))).isTrue();
        assertThat(holds(new Swap(0, 10, 0, 1), new Swap(0, 10, 0, 2))).isFalse();
        assertThat(holds(new Conflict(0, 1, 0), new Swap(2, 3, 0, 1))).isFalse();
    }

    @Test
    void anUnansweredSwapTakesEffectLateOrNeverButIsNotUndone() {
        assertThat(holds(new Swap(0, NEVER, 0, 1), new Read(5, 6, 0))).isTrue();
        assertThat(holds(new Swap(0, NEVER, 0, 1), new Read(5, 6, 0), new Read(7, 8, 1)))
                .isTrue();
        assertThat(holds(new Swap(0, NEVER, 0, 1), new Read(5, 6, 1), new Read(7, 8, 0)))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void catchesAStaleReadPlantedInALongSoundHistory(long seed) {
        Random random = new Random(seed);
        List<Operation> history = new ArrayList<>();
        long value = 0;
        for (long moment = 100; moment < 20_000; moment += 10) {
            long start = moment - random.nextInt(50);
            long end = moment + random.nextInt(50);
            history.add(
                    switch (random.nextInt(3)) {
                        case 0 -> new Read(start, end, value);
                        case 1 -> new Conflict(start, end, value - 1);
                        default -> new Swap(start, random.nextInt(20) == 0 ? NEVER : end, value, ++value);
                    });
        }

        assertThat(Linearizability.holds(0, history)).isTrue();
        assertThat(Linearizability.holds(0, Registers.withStaleRead(history, random)))
                .isFalse();
    }

    private static boolean holds(Operation... history) {
        return Linearizability.holds(0, List.of(history));
    }
}
