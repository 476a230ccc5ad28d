package dev.kindred.engine.fields;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RangeRelation;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.mapping.MappedField;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.types.DateType;
import dev.kindred.schema.types.RangeType;
import dev.kindred.schema.values.DateMath;
import dev.kindred.schema.values.IpAddresses;
import dev.kindred.schema.values.TimeZones;
import dev.kindred.schema.values.Values;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.document.InetAddressPoint;
import org.apache.lucene.document.InetAddressRange;
import org.apache.lucene.document.LongRange;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.DocValuesType;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/** Ranges, as Lucene's range fields. Their doc values are terms of the bytes that {@link RangeType} reads. */
final class RangeSearchField extends SearchField {
    private final RangeType type;

    RangeSearchField(MappedField mapped) {
        super(mapped);
        this.type = (RangeType) mapped.type();
    }

    /** Matches the ranges that hold a value. */
    @Override
    public Query termQuery(Value value, long nowMillis) {
        if (Values.isNull(value)) {
            throw KindredException.illegalArgument("a value is needed, but it is null");
        }
        return rangeQuery(Bounds.exactly(value), nowMillis);
    }

    @Override
    public Query termsQuery(List<Value> values, long nowMillis) {
        return anyOf(values, value -> termQuery(value, nowMillis));
    }

    @Override
    public Query epochMillisQuery(List<Value> values, long nowMillis) {
        return anyOf(
                values,
                value -> rangeQuery(
                        new Bounds(
                                value, true, value, true, "epoch_millis", "", RangeRelation.RANGE_RELATION_INTERSECTS),
                        nowMillis));
    }

    @Override
    public Query existsQuery() {
        if (hasDocValues()) {
            return new FieldExistsQuery(valuesName());
        }
        return mapped().isIndexed() ? rangeQuery(Bounds.exactly(Values.NULL), 0) : new MatchNoDocsQuery("not indexed");
    }

    @Override
    public SortedSetDocValues terms(LeafReader segment) throws IOException {
        return DocValues.getSortedSet(segment, valuesName());
    }

    @Override
    Query rangeQuery(Bounds bounds, long nowMillis) {
        if (!mapped().isIndexed()) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY, "cannot search on " + describe() + ", since it is not indexed");
        }
        byte[] least = end(bounds, false, nowMillis);
        byte[] greatest = end(bounds, true, nowMillis);
        if (least == null || greatest == null || Arrays.compareUnsigned(least, greatest) > 0) {
            return new MatchNoDocsQuery("no value of the type is in range");
        }
        boolean numeric = type.element().isNumeric();
        return switch (bounds.relation()) {
            case RANGE_RELATION_INTERSECTS ->
                numeric
                        ? LongRange.newIntersectsQuery(name(), longs(least), longs(greatest))
                        : InetAddressRange.newIntersectsQuery(
                                name(), InetAddressPoint.decode(least), InetAddressPoint.decode(greatest));
            case RANGE_RELATION_WITHIN ->
                numeric
                        ? LongRange.newWithinQuery(name(), longs(least), longs(greatest))
                        : InetAddressRange.newWithinQuery(
                                name(), InetAddressPoint.decode(least), InetAddressPoint.decode(greatest));
            case RANGE_RELATION_CONTAINS ->
                numeric
                        ? LongRange.newContainsQuery(name(), longs(least), longs(greatest))
                        : InetAddressRange.newContainsQuery(
                                name(), InetAddressPoint.decode(least), InetAddressPoint.decode(greatest));
            case UNRECOGNIZED -> throw KindredException.unsupported("this [relation], which is from a newer version");
        };
    }

    @Override
    FieldIndexer newIndexer() {
        // Lucene's range fields are points of two dimensions, in the same encoding as the type's.
        FieldType layout = layoutWith(DocValuesType.SORTED_SET);
        if (mapped().isIndexed()) {
            layout.setDimensions(2, type.openEnd(false).length);
        }
        return new FieldIndexer(this, layout) {
            @Override
            void addBytes(Document document, byte[] range, FieldType fieldLayout) {
                document.add(new Field(name(), range, fieldLayout));
            }
        };
    }

    /** The least or the greatest value within some bounds; null if there is none. */
    private byte @Nullable [] end(Bounds bounds, boolean upper, long nowMillis) {
        Value bound = upper ? bounds.upper() : bounds.lower();
        boolean inclusive = upper ? bounds.includesUpper() : bounds.includesLower();
        if (Values.isNull(bound)) {
            return type.openEnd(upper);
        }
        DataType element = type.element();
        if (!element.isNumeric()) {
            byte[] address = IpAddresses.parse(Values.toText(bound));
            return inclusive || RangeType.step(address, upper ? -1 : 1) ? address : null;
        }
        if (element instanceof DateType dates) {
            DateMath math =
                    new DateMath(dates.dateFormat(bounds.format()), TimeZones.parse(bounds.timeZone()), nowMillis);
            bound = Values.of(dates.encode(math.instantOf(bound, upper == inclusive)));
        }
        OptionalLong encoded = upper
                ? element.codec().encodeUpper(bound, inclusive)
                : element.codec().encodeLower(bound, inclusive);
        return encoded.isPresent() ? RangeType.bytesOf(encoded.getAsLong()) : null;
    }

    private static Query anyOf(List<Value> values, Function<Value, Query> holding) {
        BooleanQuery.Builder any = new BooleanQuery.Builder();
        values.forEach(value -> any.add(holding.apply(value), BooleanClause.Occur.SHOULD));
        return any.build();
    }

    private static long[] longs(byte[] end) {
        return new long[] {RangeType.longAt(end, 0)};
    }
}
