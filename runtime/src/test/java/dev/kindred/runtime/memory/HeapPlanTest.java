package dev.kindred.runtime.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.runtime.memory.HeapPlan.Cap;
import dev.kindred.runtime.memory.HeapPlan.Part;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeapPlanTest {
    @ParameterizedTest
    @ValueSource(longs = {128L << 20, 512L << 20, 31L << 30})
    void thePartsAddUpToLessThanTheHeap(long heapBytes) {
        HeapPlan plan = new HeapPlan(heapBytes);

        assertThat(Stream.of(Part.values()).mapToLong(plan::bytes).sum()).isLessThan(heapBytes);
    }

    /** Otherwise work within its cap would be told to retry for ever. */
    @ParameterizedTest
    @ValueSource(longs = {128L << 20, 512L << 20, 31L << 30})
    void workWithinItsCapFitsIntoAnEmptyPool(long heapBytes) {
        HeapPlan plan = new HeapPlan(heapBytes);
        long loanBytes = plan.newPool().largestLoanBytes();

        assertThat(Cap.values()).allSatisfy(cap -> assertThat(plan.bytes(cap)).isLessThan(loanBytes));
        assertThat(plan.bytes(Cap.REQUESTS) + plan.bytes(Cap.ANSWERS)).isLessThan(loanBytes);
        assertThat(plan.bytes(Cap.REQUESTS) + 3 * plan.bytes(Cap.WRITES_IN_FLIGHT) + plan.bytes(Cap.PARSED_DOCUMENTS))
                .isLessThan(loanBytes);
    }
}
