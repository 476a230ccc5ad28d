package dev.kindred.cli.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BigIntegerNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table, with all that is needed to read its cells.
 *
 * @param empty whether no row has a value in it
 */
public record Column(int position, String field, ColumnType type, DecimalMark mark, DateOrder order, boolean empty) {
    private static final Map<String, Boolean> TRUTHS =
            Map.of("true", true, "yes", true, "1", true, "false", false, "no", false, "0", false);

    /** A spreadsheet's day number, 20250403 or epoch seconds. Read as epoch millis, each would be a date in 1970. */
    private static final Pattern SHORT_COUNT = Pattern.compile("\\d{5,10}([.,]\\d+)?");

    /** A cell as a value of the column's type. */
    public JsonNode read(String text) {
        return switch (type) {
            case TEXT -> TextNode.valueOf(text);
            case INTEGER, DECIMAL -> readNumber(text);
            case BOOLEAN ->
                BooleanNode.valueOf(require(TRUTHS.get(text.toLowerCase(Locale.ROOT)), text, "true or false"));
            case DATE -> TextNode.valueOf(readDate(text));
        };
    }

    private String readDate(String text) {
        String iso = order.toIso(text);
        // What is not spelled as a date may still be one to the server, such as a year or a count of milliseconds.
        return iso != null ? iso : require(SHORT_COUNT.matcher(text).matches() ? null : text, text, "a date");
    }

    private JsonNode readNumber(String text) {
        BigDecimal number = require(mark.parse(text), text, "a number").stripTrailingZeros();
        if (type == ColumnType.DECIMAL) {
            return DecimalNode.valueOf(number.setScale(Math.max(1, number.scale()), RoundingMode.UNNECESSARY));
        }
        return BigIntegerNode.valueOf(
                require(number.scale() > 0 ? null : number.toBigIntegerExact(), text, "a whole number"));
    }

    private <T> T require(@Nullable T value, String text, String what) {
        if (value == null) {
            throw new KindredException(
                    ErrorCode.INVALID_DOCUMENT, "[" + text + "] in the column [" + field + "] is not " + what);
        }
        return value;
    }
}
