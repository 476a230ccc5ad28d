package dev.kindred.engine.fields;

import dev.kindred.proto.v1.RangeQuery;
import dev.kindred.proto.v1.RangeRelation;
import dev.kindred.proto.v1.Value;

/** The ends of a range. One that is null is open. The format and the time zone concern dates, and may be empty. */
record Bounds(
        Value lower,
        boolean includesLower,
        Value upper,
        boolean includesUpper,
        String format,
        String timeZone,
        RangeRelation relation) {
    static Bounds of(RangeQuery range) {
        return new Bounds(
                range.hasGt() ? range.getGt() : range.getGte(),
                !range.hasGt(),
                range.hasLt() ? range.getLt() : range.getLte(),
                !range.hasLt(),
                range.getFormat(),
                range.getTimeZone(),
                range.getRelation());
    }

    static Bounds exactly(Value value) {
        return new Bounds(value, true, value, true, "", "", RangeRelation.RANGE_RELATION_INTERSECTS);
    }
}
