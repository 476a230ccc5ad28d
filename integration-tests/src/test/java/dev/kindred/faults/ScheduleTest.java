package dev.kindred.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.faults.Fault.Kind;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ScheduleTest {
    @Test
    void episodesOverlapFaultsOfEveryKindAndSpareAMajority() {
        Set<Kind> seen = EnumSet.noneOf(Kind.class);
        for (int seed = 0; seed < 500; seed++) {
            Schedule.Layout layout =
                    new Schedule.Layout(List.of("a", "b", "c", "d"), "a", List.of("b", "c", "a"), "d", seed % 2 == 0);
            List<Fault> faults = Schedule.draw(layout, new Random(seed));

            assertThat(faults).isEqualTo(Schedule.draw(layout, new Random(seed)));
            assertThat(faults.stream()
                            .filter(fault -> fault.kind().destroys() || fault.isLasting())
                            .map(Fault::node)
                            .distinct())
                    .hasSizeLessThan(2);
            assertThat(faults).anyMatch(one -> faults.stream().anyMatch(other -> beginsDuring(one, other)));
            faults.forEach(fault -> seen.add(fault.kind()));
        }
        assertThat(seen).containsExactly(Kind.values());
    }

    @Test
    void aDrainedNodeThatStopsCountsAsLost() {
        Fault drain = new Fault(Kind.DRAIN, "d", 0, 1, 0);
        Fault kill = new Fault(Kind.KILL, "d", 0, 1, 0);
        Fault wipe = new Fault(Kind.WIPE, "a", 0, 1, 0);

        assertThat(Schedule.isSurvivable(List.of(drain, wipe), "d")).isTrue();
        assertThat(Schedule.isSurvivable(List.of(kill, wipe), "d")).isTrue();
        assertThat(Schedule.isSurvivable(List.of(drain, kill, wipe), "d")).isFalse();
    }

    private static boolean beginsDuring(Fault one, Fault other) {
        return !one.equals(other)
                && one.startMillis() >= other.startMillis()
                && (other.isLasting() || one.startMillis() < other.endMillis());
    }
}
