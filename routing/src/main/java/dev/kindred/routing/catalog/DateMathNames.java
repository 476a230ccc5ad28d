package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.schema.values.DateFormat;
import dev.kindred.schema.values.DateMath;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names such as <code>&lt;logs-{now/d{yyyy.MM.dd|+02:00}}&gt;</code>, whose format and time zone are optional. */
public final class DateMathNames {
    static final int MAX_CHARS = 1_000;
    private static final String DEFAULT_FORMAT = "yyyy.MM.dd";

    /** An escaped character, an expression, or a brace that belongs to neither. */
    private static final Pattern PART = Pattern.compile(
            "\\\\(?<escaped>.)|\\{(?<math>[^{}]+)(?:\\{(?<format>[^{}|]*)(?:\\|(?<zone>[^{}]*))?})?}|[{}]");

    private DateMathNames() {}

    /** Any other name is returned as it is. An exclusion stays one. */
    public static String resolve(String name, long nowEpochMillis) {
        if (!name.endsWith(">") || !(name.startsWith("<") || name.startsWith("-<"))) {
            return name;
        }
        if (name.length() > MAX_CHARS) {
            throw KindredException.illegalArgument("a name with date math is limited to " + MAX_CHARS + " characters");
        }
        int open = name.indexOf('<');
        Matcher parts = PART.matcher(name.substring(open + 1, name.length() - 1));
        try {
            return name.substring(0, open)
                    + parts.replaceAll(part -> Matcher.quoteReplacement(valueOf(parts, nowEpochMillis)));
        } catch (KindredException | DateTimeException e) {
            throw new KindredException(
                    ErrorCode.INVALID_INDEX_NAME, "invalid date math in the name [" + name + "]: " + e.getMessage(), e);
        }
    }

    private static String valueOf(Matcher part, long nowEpochMillis) {
        if (part.group("escaped") != null) {
            return part.group("escaped");
        }
        if (part.group("math") == null) {
            throw KindredException.illegalArgument("a brace is unmatched or empty");
        }
        String pattern = part.group("format");
        DateFormat format = DateFormat.of(pattern == null || pattern.isEmpty() ? DEFAULT_FORMAT : pattern);
        ZoneId zone = part.group("zone") == null ? ZoneOffset.UTC : ZoneId.of(part.group("zone"));
        return format.format(
                Instant.ofEpochMilli(new DateMath(format, zone, nowEpochMillis).parse(part.group("math"), false)),
                zone);
    }
}
