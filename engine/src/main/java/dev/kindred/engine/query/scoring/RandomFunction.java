package dev.kindred.engine.query.scoring;

import com.carrotsearch.hppc.BitMixer;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.MetaFields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.RandomScore;
import dev.kindred.schema.values.Values;
import org.apache.lucene.index.SortedNumericDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.util.StringHelper;

/** {@code random_score}: a hash of a seed and of something that tells documents apart. */
public final class RandomFunction {
    private static final int FLOAT_BITS = 24;

    private RandomFunction() {}

    public static DocumentFunction of(RandomScore options, Fields fields, long nowMillis) {
        long seed = BitMixer.mix64(options.hasSeed() ? options.getSeed() : nowMillis);
        if (!options.hasSeed() && options.getField().isEmpty()) {
            // Nothing has to be repeatable, so the cheapest key will do.
            return segment -> doc -> draw(seed, ((long) System.identityHashCode(segment) << Integer.SIZE) + doc);
        }
        String name = options.getField().isEmpty() ? MetaFields.ID : options.getField();
        SearchField field = fields.field(name);
        if (field == null || !field.hasDocValues()) {
            throw new KindredException(
                    ErrorCode.INVALID_QUERY,
                    "[random_score] needs a field with doc values, and " + Values.quote(name) + " is not one");
        }
        return field.isNumeric() ? ofNumbers(field, seed) : ofTerms(field, seed);
    }

    private static DocumentFunction ofNumbers(SearchField field, long seed) {
        return segment -> {
            SortedNumericDocValues values = field.numbers(segment.reader());
            return doc -> draw(seed, values.advanceExact(doc) ? values.nextValue() : -1);
        };
    }

    private static DocumentFunction ofTerms(SearchField field, long seed) {
        return segment -> {
            SortedSetDocValues values = field.terms(segment.reader());
            return doc -> draw(
                    seed,
                    values.advanceExact(doc)
                            ? StringHelper.murmurhash3_x86_32(values.lookupOrd(values.nextOrd()), 0)
                            : -1);
        };
    }

    private static double draw(long seed, long key) {
        return (BitMixer.mix64(seed + key) >>> (Long.SIZE - FLOAT_BITS)) / (double) (1 << FLOAT_BITS);
    }
}
