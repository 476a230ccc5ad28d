package dev.kindred.engine.documents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoublePredicate;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NumberFieldsTest {
    /** Every type holds these exactly, the integers after their fractions are cut off. */
    private static final double[] VALUES = {-100, -2.5, -2, -0.25, 0, 0.5, 1, 1.75, 2, 100};

    private static final double[] BOUNDS = {-1e30, -100, -2.5, -2.25, -2, 0, 0.125, 1.75, 2, 100, 1e30};

    @ParameterizedTest
    @EnumSource(
            value = FieldType.class,
            mode = EnumSource.Mode.MATCH_ANY,
            names = ".*(LONG|INTEGER|SHORT|BYTE|DOUBLE|FLOAT)")
    void queriesAgreeWithArithmeticWhicheverStructuresAFieldHas(FieldType type) throws IOException {
        FieldMapping.Builder both = FieldMapping.newBuilder().setType(type);
        if (type == FieldType.FIELD_TYPE_SCALED_FLOAT) {
            both.setScalingFactor(1000);
        }
        FieldMapping mapping = both.clone()
                .putFields("points", both.clone().setDocValues(false).build())
                .putFields("values", both.clone().setIndex(false).build())
                .build();
        double[] values = Arrays.stream(VALUES)
                .filter(value -> value >= 0 || type != FieldType.FIELD_TYPE_UNSIGNED_LONG)
                .toArray();
        try (TestIndex index = new TestIndex(Map.of("n", mapping), Analysis.getDefaultInstance())) {
            for (double value : values) {
                index.add(index.parse("id" + value, "{\"n\": " + value + "}"));
            }
            try (DirectoryReader reader = DirectoryReader.open(index.writer)) {
                for (SearchField field : index.fields.matching("n*")) {
                    checkQueries(new IndexSearcher(reader), field, values);
                }
            }
        }
    }

    private static void checkQueries(IndexSearcher searcher, SearchField field, double[] values) throws IOException {
        assertThat(searcher.count(field.existsQuery())).isEqualTo(values.length);
        for (double bound : BOUNDS) {
            Value value = Values.of(bound);
            IdentityHashMap<Query, DoublePredicate> expectations = new IdentityHashMap<>();
            expectations.put(field.termQuery(value, 0), held -> held == bound);
            expectations.put(
                    field.termsQuery(List.of(value, Values.of("100")), 0), held -> held == bound || held == 100);
            expectations.put(
                    field.rangeQuery(RangeQuery.newBuilder().setGt(value).build(), 0), held -> held > bound);
            expectations.put(
                    field.rangeQuery(RangeQuery.newBuilder().setGte(value).build(), 0), held -> held >= bound);
            expectations.put(
                    field.rangeQuery(RangeQuery.newBuilder().setLt(value).build(), 0), held -> held < bound);
            expectations.put(
                    field.rangeQuery(RangeQuery.newBuilder().setLte(value).build(), 0), held -> held <= bound);
            for (Map.Entry<Query, DoublePredicate> expected : expectations.entrySet()) {
                long count = Arrays.stream(values)
                        .map(held -> field.type().valueKind() == DataType.ValueKind.INTEGER ? (long) held : held)
                        .filter(expected.getValue())
                        .count();
                assertThat(searcher.count(expected.getKey()))
                        .as("%s at %s", expected.getKey(), bound)
                        .isEqualTo(count);
            }
        }
    }
}
