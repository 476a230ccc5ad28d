package dev.kindred.benchmarks.corpus;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/** Draws the names prefix1, prefix2 and so on, the nth being n times rarer than the first. */
final class Zipf {
    private final String prefix;
    private final double[] cumulative;

    Zipf(String prefix, int names) {
        this.prefix = prefix;
        this.cumulative = new double[names];
        Arrays.setAll(cumulative, rank -> 1.0 / (rank + 1));
        Arrays.parallelPrefix(cumulative, Double::sum);
    }

    List<String> draw(RandomGenerator random, int count) {
        List<String> names = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            int found = Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[cumulative.length - 1]);
            names.add(prefix + (found < 0 ? -found : found + 1));
        }
        return names;
    }
}
