package dev.kindred.cli.files;

import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a whole column holds, gathered in constant memory before any of it is loaded. */
final class ColumnProfile {
    /** A leading zero or plus marks a code, such as a postcode or a telephone number, that a number would damage. */
    private static final Pattern CODE = Pattern.compile("(?:0\\d|\\+\\d{6}).*");

    private static final int MAX_EXACT_DIGITS = 18;

    final ConventionDetector<DecimalMark> numbers =
            new ConventionDetector<>(DecimalMark.values(), ColumnProfile::readNumber);
    final ConventionDetector<DateOrder> dates = new ConventionDetector<>(DateOrder.values(), DateOrder::toIso);

    private final @Nullable ColumnType declared;
    private final MistypedCells notNumbers = new MistypedCells("a number");
    private final MistypedCells notDates = new MistypedCells("a date");
    private final MistypedCells notBooleans = new MistypedCells("true or false");
    private final Set<DecimalMark> fractionalUnder = EnumSet.noneOf(DecimalMark.class);
    private boolean empty = true;
    private boolean commas;
    private boolean codes;

    /** @param declared the type that the mapping gives the column, if it has it */
    ColumnProfile(@Nullable ColumnType declared) {
        this.declared = declared;
    }

    void see(String text, long line) {
        empty &= text.isEmpty();
        if (text.isEmpty() || declared == ColumnType.TEXT) {
            return;
        }
        notBooleans.see(text, line, text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"));
        notDates.see(text, line, dates.see(text, line));
        boolean isNumber = numbers.see(text, line);
        notNumbers.see(text, line, isNumber);
        if (isNumber) {
            seeNumber(text);
        }
    }

    private void seeNumber(String text) {
        codes |= CODE.matcher(text).matches();
        commas |= text.indexOf(',') >= 0;
        for (DecimalMark mark : DecimalMark.values()) {
            BigDecimal number = mark.parse(text);
            if (number == null) {
                continue;
            }
            codes |= number.scale() == 0 && number.precision() > MAX_EXACT_DIGITS;
            if (number.scale() > 0 || number.precision() - number.scale() > MAX_EXACT_DIGITS) {
                fractionalUnder.add(mark);
            }
        }
    }

    /** Fails if a new column would be numbers, dates or booleans but for a few cells. */
    void refuseMishaps(String column) {
        if (declared == null && !codes) {
            List.of(notNumbers, notDates, notBooleans).forEach(strays -> strays.refuseMishaps(column));
        }
    }

    boolean hasCommas() {
        return commas;
    }

    boolean isEmpty() {
        return empty;
    }

    boolean isNumeric() {
        return declared == null
                ? notNumbers.isEmpty() && !codes
                : declared == ColumnType.INTEGER || declared == ColumnType.DECIMAL;
    }

    boolean isDate() {
        return declared == null ? notDates.isEmpty() : declared == ColumnType.DATE;
    }

    /** @param elsewhere the decimal marks that the other columns use */
    DecimalMark settleMark(String column, Set<DecimalMark> elsewhere) {
        return isNumeric()
                ? numbers.settle(column, elsewhere, "--decimal point or --decimal comma")
                : DecimalMark.POINT;
    }

    DateOrder settleOrder(String column, Set<DateOrder> elsewhere) {
        return isDate() ? dates.settle(column, elsewhere, "--date-order dmy or --date-order mdy") : DateOrder.DMY;
    }

    ColumnType type(DecimalMark mark) {
        if (declared != null || empty) {
            return declared == null ? ColumnType.TEXT : declared;
        }
        if (isNumeric()) {
            return fractionalUnder.contains(mark) ? ColumnType.DECIMAL : ColumnType.INTEGER;
        }
        return notBooleans.isEmpty() ? ColumnType.BOOLEAN : isDate() ? ColumnType.DATE : ColumnType.TEXT;
    }

    private static @Nullable Object readNumber(DecimalMark mark, String text) {
        BigDecimal number = mark.parse(text);
        return number == null ? null : number.stripTrailingZeros();
    }
}
