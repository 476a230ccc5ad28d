package dev.kindred.benchmarks.race;

import com.google.common.math.Quantiles;
import java.util.Arrays;
import java.util.function.IntConsumer;

/** Times alternatives in turn, so that whatever else slows the machine slows them alike. */
record Stopwatch(int runs) {
    private static final int WARM_UP_PASSES = 2;

    /** The median milliseconds of each alternative. Each is given the number of the round, warm-up included. */
    double[] medians(IntConsumer... alternatives) {
        double[][] millis = new double[alternatives.length][runs];
        for (int round = 0; round < (WARM_UP_PASSES + 1) * runs; round++) {
            for (int i = 0; i < alternatives.length; i++) {
                long startNanos = System.nanoTime();
                alternatives[i].accept(round);
                millis[i][round % runs] = (System.nanoTime() - startNanos) / 1e6;
            }
        }
        return Arrays.stream(millis)
                .mapToDouble(Quantiles.median()::computeInPlace)
                .toArray();
    }
}
