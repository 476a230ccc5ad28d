package dev.kindred.engine.query.scoring;

import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.options.Options;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.FieldValueFactor;
import dev.kindred.schema.values.NumberCodec;
import java.io.IOException;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SortedNumericDocValues;
import org.jspecify.annotations.Nullable;

/** {@code field_value_factor}: a function of a document's smallest value in a number field. */
public final class FactorFunction implements DocumentFunction {
    private final FieldValueFactor options;
    private final @Nullable SearchField field;
    private final double factor;

    private FactorFunction(FieldValueFactor options, @Nullable SearchField field) {
        this.options = options;
        this.field = field;
        this.factor = options.hasFactor() ? options.getFactor() : 1;
    }

    public static DocumentFunction of(FieldValueFactor options, Fields fields) {
        Options.known(options.getModifier(), "modifier");
        boolean standIn = options.hasMissing() && fields.field(options.getField()) == null;
        return new FactorFunction(
                options, standIn ? null : NumberFields.require(fields, options.getField(), "field_value_factor"));
    }

    @Override
    public InSegment in(LeafReaderContext segment) throws IOException {
        if (field == null) {
            return doc -> apply(options.getMissing());
        }
        NumberCodec codec = field.codec();
        SortedNumericDocValues values = field.numbers(segment.reader());
        return doc -> apply(values.advanceExact(doc) ? codec.decode(values.nextValue()) : missing());
    }

    private double missing() {
        if (!options.hasMissing()) {
            throw KindredException.illegalArgument("[field_value_factor] met a document with no value in ["
                    + options.getField() + "]; give a [missing] value to stand in");
        }
        return options.getMissing();
    }

    private double apply(double value) {
        double scaled = factor * value;
        double result = switch (options.getModifier()) {
            case FACTOR_MODIFIER_NONE, UNRECOGNIZED -> scaled;
            case FACTOR_MODIFIER_LOG -> Math.log10(scaled);
            case FACTOR_MODIFIER_LOG1P -> Math.log10(scaled + 1);
            case FACTOR_MODIFIER_LOG2P -> Math.log10(scaled + 2);
            case FACTOR_MODIFIER_LN -> Math.log(scaled);
            case FACTOR_MODIFIER_LN1P -> Math.log1p(scaled);
            case FACTOR_MODIFIER_LN2P -> Math.log1p(scaled + 1);
            case FACTOR_MODIFIER_SQUARE -> scaled * scaled;
            case FACTOR_MODIFIER_SQRT -> Math.sqrt(scaled);
            case FACTOR_MODIFIER_RECIPROCAL -> 1 / scaled;
        };
        if (!(result >= 0)) {
            throw KindredException.illegalArgument("[field_value_factor] gives " + result + " for the value " + value
                    + " of [" + options.getField() + "], but a score must be 0 or more");
        }
        return result;
    }
}
