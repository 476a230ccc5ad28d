package dev.kindred.schema.types;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.schema.values.DateFormat;
import java.math.BigDecimal;
import java.time.Instant;

/** Dates as nanoseconds since the epoch. A long holds those from 1970 to April 2262. */
final class DateNanosType extends DateType {
    private static final long NANOS_PER_SECOND = 1_000_000_000;
    private static final int NANO_DIGITS_OF_MILLI = 6;
    private static final Instant LAST = Instant.EPOCH.plusNanos(Long.MAX_VALUE);

    DateNanosType(DateFormat format) {
        super(FieldType.FIELD_TYPE_DATE_NANOS, format);
    }

    @Override
    public DateType with(DateFormat format) {
        return new DateNanosType(format);
    }

    @Override
    public long encode(Instant instant) {
        if (instant.isBefore(Instant.EPOCH) || instant.isAfter(LAST)) {
            throw KindredException.illegalArgument("the date [" + instant + "] is outside the range of [date_nanos], "
                    + Instant.EPOCH + " to " + LAST);
        }
        return instant.getEpochSecond() * NANOS_PER_SECOND + instant.getNano();
    }

    @Override
    public Instant decode(long indexed) {
        return Instant.EPOCH.plusNanos(indexed);
    }

    /** Milliseconds, as for any date, with six decimals. */
    @Override
    public String termOf(long indexed) {
        return BigDecimal.valueOf(indexed, NANO_DIGITS_OF_MILLI).toPlainString();
    }

    /** The default format shows only milliseconds, so different values would fall into one group. */
    @Override
    public boolean isCollapsible() {
        return false;
    }
}
