package dev.kindred.schema.types;

import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.DateMath;
import dev.kindred.schema.values.NumberCodec;
import dev.kindred.schema.values.ValueFormat;
import dev.kindred.schema.values.Values;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Locale;

/** Instants, indexed as milliseconds since the epoch unless a subclass counts in another unit. */
public class DateType extends DataType {
    private static final TypeOptions OPTIONS = TypeOptions.NULLABLE
            .withFixed("format", "locale", "print_format")
            .withChangeable("ignore_malformed", "skip_list")
            .withDefaults(field -> field.setFormat(DateFormat.DEFAULT.pattern()));

    private final DateFormat dateFormat;

    DateType(FieldType id, DateFormat dateFormat) {
        super(id, ValueKind.INTEGER, OPTIONS);
        this.dateFormat = dateFormat;
    }

    /** The same type with another format. */
    public DateType with(DateFormat format) {
        return new DateType(id(), format);
    }

    /** The long that an instant is indexed as. Refuses one that the type cannot hold. */
    public long encode(Instant instant) {
        return instant.toEpochMilli();
    }

    public Instant decode(long indexed) {
        return Instant.ofEpochMilli(indexed);
    }

    /** A request's date format or, if that is empty, the field's own. */
    public final DateFormat dateFormat(String pattern) {
        return pattern.isEmpty() || pattern.equals(dateFormat.pattern()) ? dateFormat : DateFormat.of(pattern);
    }

    @Override
    public final DataType configure(FieldMapping field, AnalysisParts analysis) {
        String format = field.hasFormat() ? field.getFormat() : DateFormat.DEFAULT.pattern();
        if (field.hasPrintFormat() && !(format + "||").startsWith(field.getPrintFormat() + "||")) {
            format = field.getPrintFormat() + "||" + format;
        }
        Locale locale = Locale.forLanguageTag(field.getLocale().replace('_', '-'));
        return with(DateFormat.of(format, locale.getLanguage().isEmpty() ? Locale.ENGLISH : locale));
    }

    @Override
    public final void readText(String text, ValueSink sink) {
        sink.number(parse(text));
    }

    /** Counts in milliseconds, whatever the unit of the index. */
    @Override
    public final ValueFormat format(String pattern, ZoneId zone) {
        return new Format(new DateType(FieldType.FIELD_TYPE_DATE, dateFormat(pattern)), zone);
    }

    @Override
    public final ValueFormat exactFormat(String pattern, ZoneId zone) {
        return new Format(with(dateFormat(pattern)), zone);
    }

    @Override
    final Value showText(String text, ValueFormat format) {
        return Values.of(format.format(parse(text)));
    }

    @Override
    public final NumberCodec codec() {
        return NumberCodec.LONG;
    }

    @Override
    public final boolean isDate() {
        return true;
    }

    private long parse(String text) {
        return encode(dateFormat.parseInstant(text, ZoneOffset.UTC, false));
    }

    private record Format(DateType type, ZoneId zone) implements ValueFormat.OfLongs {
        @Override
        public String format(long value) {
            return type.dateFormat.format(type.decode(value), zone);
        }

        /** A string is a date or date math, and a number counts in the type's unit. */
        @Override
        public long parseLong(Value value, long nowMillis) {
            return value.hasStringValue()
                    ? type.encode(new DateMath(type.dateFormat, zone, nowMillis).instantOf(value, false))
                    : Values.toLong(value);
        }
    }
}
