package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.DateType;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.DateMath;
import dev.kindred.schema.values.TimeZones;
import dev.kindred.schema.values.Values;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;

/** Instants. A date in a query matches all the instants that it names, such as a whole day. */
class DateSearchField extends NumberSearchField {
    private static final DateFormat EPOCH_MILLIS = DateFormat.of("epoch_millis");

    private final DateType type;

    DateSearchField(MappedField mapped) {
        super(mapped);
        this.type = (DateType) mapped.type();
    }

    @Override
    public Query termQuery(Value value, long nowMillis) {
        if (Values.isNull(value)) {
            throw KindredException.illegalArgument("a date is needed, but it is null");
        }
        return rangeQuery(Bounds.exactly(value), nowMillis);
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        DateMath dates = new DateMath(type.dateFormat(""), ZoneOffset.UTC, nowMillis);
        LongStream.Builder instants = LongStream.builder();
        BooleanQuery.Builder any = new BooleanQuery.Builder();
        for (Value value : values) {
            long first = type.encode(dates.instantOf(value, false));
            long last = type.encode(dates.instantOf(value, true));
            if (first == last) {
                instants.add(first);
            } else {
                any.add(between(first, last), BooleanClause.Occur.SHOULD);
            }
        }
        return new ConstantScoreQuery(any.add(anyOf(instants.build().toArray()), BooleanClause.Occur.SHOULD)
                .build());
    }

    @Override
    public Query epochMillisQuery(List<Value> values, long nowMillis) {
        return anyOf(values.stream()
                .mapToLong(value -> type.encode(EPOCH_MILLIS.parseInstant(Values.toText(value), ZoneOffset.UTC, false)))
                .toArray());
    }

    @Override
    Value encodable(Value bound, boolean roundUp, Bounds bounds, long nowMillis) {
        DateMath dates = new DateMath(type.dateFormat(bounds.format()), TimeZones.parse(bounds.timeZone()), nowMillis);
        return Values.of(type.encode(dates.instantOf(bound, roundUp)));
    }
}
