package dev.kindred.cli.files;

import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a whole column holds, gathered in constant memory before any of it is loaded. */
final class ColumnSurvey {
    /** A leading zero or plus marks a code, such as a postcode or a telephone number, that a number would damage. */
    private static final Pattern CODE = Pattern.compile("(?:0\\d|\\+\\d{6}).*");

    private static final int MAX_EXACT_DIGITS = 18;

    final Readings<DecimalMark> numbers = new Readings<>(DecimalMark.values(), ColumnSurvey::readNumber);
    final Readings<DateOrder> dates = new Readings<>(DateOrder.values(), DateOrder::toIso);

    private final @Nullable ColumnType declared;
    private final Set<DecimalMark> fractionalUnder = EnumSet.noneOf(DecimalMark.class);
    private boolean empty = true;
    private boolean booleans = true;
    private boolean codes;

    /** @param declared the type that the mapping gives the column, if it has it */
    ColumnSurvey(@Nullable ColumnType declared) {
        this.declared = declared;
    }

    void see(String text, long line) {
        if (text.isEmpty() || declared == ColumnType.TEXT) {
            return;
        }
        empty = false;
        booleans &= text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false");
        if (isNumeric()) {
            numbers.see(text, line);
            codes |= CODE.matcher(text).matches();
            for (DecimalMark mark : DecimalMark.values()) {
                BigDecimal number = mark.parse(text);
                if (number != null && number.scale() > 0) {
                    fractionalUnder.add(mark);
                }
                codes |= number != null && number.scale() == 0 && number.precision() > MAX_EXACT_DIGITS;
            }
        }
        if (isDate()) {
            dates.see(text, line);
        }
    }

    boolean isEmpty() {
        return empty;
    }

    boolean isNumeric() {
        return declared == null
                ? numbers.allReadable() && !codes
                : declared == ColumnType.INTEGER || declared == ColumnType.DECIMAL;
    }

    boolean isDate() {
        return declared == null ? dates.allReadable() : declared == ColumnType.DATE;
    }

    ColumnType type(DecimalMark mark) {
        if (declared != null || empty) {
            return declared == null ? ColumnType.TEXT : declared;
        }
        if (isNumeric()) {
            return fractionalUnder.contains(mark) ? ColumnType.DECIMAL : ColumnType.INTEGER;
        }
        return booleans ? ColumnType.BOOLEAN : isDate() ? ColumnType.DATE : ColumnType.TEXT;
    }

    private static @Nullable Object readNumber(DecimalMark mark, String text) {
        BigDecimal number = mark.parse(text);
        return number == null ? null : number.stripTrailingZeros();
    }
}
