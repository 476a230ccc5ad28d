package dev.kindred.aggregations;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;

/** Compares an answer with the part of it that a test cares about. */
final class JsonSubset {
    private JsonSubset() {}

    /** Objects may have more keys than expected, arrays must have the same length, and 1 equals 1.0. */
    static void assertHolds(JsonNode actual, JsonNode expected, String place) {
        if (expected.isObject()) {
            expected.properties()
                    .forEach(entry ->
                            assertHolds(actual.path(entry.getKey()), entry.getValue(), place + "." + entry.getKey()));
        } else if (expected.isArray()) {
            assertThat(actual.isArray() ? actual.size() : -1)
                    .as("length of %s: %s", place, actual)
                    .isEqualTo(expected.size());
            for (int i = 0; i < expected.size(); i++) {
                assertHolds(actual.get(i), expected.get(i), place + "[" + i + "]");
            }
        } else if (expected.isNumber() && actual.isNumber()) {
            assertThat(actual.doubleValue()).as(place).isEqualTo(expected.doubleValue());
        } else {
            assertThat(actual).as(place).isEqualTo(expected);
        }
    }
}
