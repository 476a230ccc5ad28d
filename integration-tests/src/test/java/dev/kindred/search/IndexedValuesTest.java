package dev.kindred.search;

import static dev.kindred.search.TestIndex.tree;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values whose indexed form differs from their text in the source. */
class IndexedValuesTest {
    @Test
    void fieldsShowTheNullValue() {
        TestIndex index = new TestIndex("nulls", 1, """
                {'properties': {'k': {'type': 'keyword', 'null_value': 'none'}, 'n': {'type': 'long', 'null_value': 7},
                 'd': {'type': 'date', 'format': 'yyyy', 'null_value': '1999'}, 'b': {'type': 'boolean', 'null_value': true},
                 'plain': {'type': 'keyword'}, 'absent': {'type': 'long', 'null_value': 1}}}""");
        index.put("1", "{'k': ['a', null], 'n': null, 'd': null, 'b': null, 'plain': null}")
                .refresh();

        assertThat(index.search("{'fields': ['*']}").at("/hits/hits/0/fields"))
                .isEqualTo(tree("{'k': ['a', 'none'], 'n': [7], 'd': ['1999'], 'b': [true]}"));
        index.drop();
    }

    @ParameterizedTest
    @CsvSource({
        "date, yyyy-MM-dd, 2024-05-17, 2024-05-18",
        "date, epoch_second, 1715934600, 1715934601",
        "date_nanos, strict_date_optional_time_nanos, 2024-05-17T08:30:00.123Z, 2024-05-17T08:30:00.123000001Z"
    })
    void aLookUpFindsDatesOfAnyFormat(String type, String format, String wanted, String other) {
        TestIndex index = new TestIndex(
                "dates", 3, "{'properties': {'t': {'type': '%s', 'format': '%s'}}}".formatted(type, format));
        String source = "{'t': '%s'}";
        index.put("1", source.formatted(wanted))
                .put("2", source.formatted(other))
                .put("3", source.formatted(wanted))
                .refresh();

        assertThat(index.ids(
                        "{'query': {'terms': {'t': {'index': '%s', 'path': 't', 'query': {'ids': {'values': ['1']}}}}}}"
                                .formatted(index.name())))
                .containsExactlyInAnyOrder("1", "3");
        index.drop();
    }
}
