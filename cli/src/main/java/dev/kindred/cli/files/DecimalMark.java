package dev.kindred.cli.files;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A way to write numbers: its decimal mark, with the other mark, a space or an apostrophe between thousands. */
public enum DecimalMark {
    POINT('.', ','),
    COMMA(',', '.');

    private static final int MAX_CHARS = 64;

    private final char mark;
    private final Pattern form;

    DecimalMark(char mark, char thousands) {
        this.mark = mark;
        String grouped = "[1-9]\\d{0,2}(?:[" + thousands + " '\u2019\u00a0\u202f]\\d{3})+";
        this.form = Pattern.compile("([-+\u2212]?)(" + grouped + "|\\d*)(?:[" + mark + "](\\d+))?([eE][-+]?\\d{1,3})?");
    }

    /** Null if the text is not a number written this way. */
    @Nullable
    BigDecimal parse(String text) {
        Matcher number = form.matcher(text);
        if (text.length() > MAX_CHARS || !number.matches() || (number.group(2).isEmpty() && text.indexOf(mark) < 0)) {
            return null;
        }
        String sign = number.group(1).isEmpty() || number.group(1).equals("+") ? "" : "-";
        String whole = CharMatcher.inRange('0', '9').retainFrom(number.group(2));
        String fraction = number.group(3) == null ? "" : "." + number.group(3);
        return new BigDecimal(sign + whole + fraction + Objects.requireNonNullElse(number.group(4), ""));
    }
}
