package dev.kindred.schema.aggregations.values;

import dev.kindred.proto.v1.FormattedNumber;
import dev.kindred.schema.values.ValueFormat;

/** Makes and reads the numbers of results. */
public final class FormattedNumbers {
    private FormattedNumbers() {}

    /** A number with its text, if the format has one. NaN gives the number that has no value. */
    public static FormattedNumber of(double value, ValueFormat format) {
        return Double.isNaN(value) ? FormattedNumber.getDefaultInstance() : evenIfNaN(value, format);
    }

    /** Like {@link #of}, but NaN is a value like any other. */
    public static FormattedNumber evenIfNaN(double value, ValueFormat format) {
        FormattedNumber.Builder number = FormattedNumber.newBuilder().setValue(value);
        if (format.hasText()) {
            number.setText(format.format(value));
        }
        return number.build();
    }

    public static double valueOr(FormattedNumber number, double none) {
        return number.hasValue() ? number.getValue() : none;
    }
}
