package dev.kindred.engine.sort;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.LongArrayList;
import com.google.common.math.LongMath;
import com.google.common.primitives.UnsignedLong;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.QueryContext;
import dev.kindred.proto.v1.SortMode;
import dev.kindred.schema.values.NumberCodec;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.function.LongUnaryOperator;
import org.apache.lucene.index.SortedNumericDocValues;
import org.jspecify.annotations.Nullable;

/** Reduces all the sort values of a hit to one key, by the sort's mode. An integer key of integer values is exact. */
final class NumberFold implements ComputedNumbers.KeyFunction {
    private static final int HOLDERS_BETWEEN_CHECKS = 4_096;

    private final ValueHolders holders;
    private final RandomAccessValues<SortedNumericDocValues> values;
    private final NumberCodec valueCodec;
    private final NumberCodec keyCodec;
    private final @Nullable LongUnaryOperator toKeyUnit;
    private final SortMode mode;
    private final SearchAccount account;

    /** Every value, for a median. Those come from one document, whose size bounds them. */
    private final LongArrayList all = new LongArrayList();

    private long visits;
    private long count;
    private long least;
    private long greatest;
    private long integerSum;
    private double sum;

    /** The sum of unsigned longs, which may pass 64 bits on the way to a mean. */
    private BigInteger unsignedSum = BigInteger.ZERO;

    NumberFold(QueryContext context, SearchField field, ValueHolders holders, SortMode mode, NumberScale scale) {
        this.holders = holders;
        this.values = RandomAccessValues.numbers(field, context.searcher().getLeafContexts());
        this.valueCodec = field.codec();
        this.keyCodec = scale.codec();
        this.toKeyUnit = scale.toKeyUnit();
        this.mode = mode;
        this.account = context.account();
    }

    @Override
    public OptionalLong keyOf(int doc) throws IOException {
        all.elementsCount = 0;
        count = 0;
        least = Long.MAX_VALUE;
        greatest = Long.MIN_VALUE;
        integerSum = 0;
        unsignedSum = BigInteger.ZERO;
        sum = 0;
        holders.visit(doc, this::addValuesOf);
        return count == 0 ? OptionalLong.empty() : OptionalLong.of(key());
    }

    private void addValuesOf(int holder) throws IOException {
        if (++visits % HOLDERS_BETWEEN_CHECKS == 0) {
            account.checkCancelled();
        }
        SortedNumericDocValues numbers = values.at(holder);
        for (int left = numbers == null ? 0 : numbers.docValueCount(); left > 0; left--) {
            long indexed = requireNonNull(numbers).nextValue();
            long value = toKeyUnit == null ? indexed : toKeyUnit.applyAsLong(indexed);
            count++;
            least = Math.min(least, value);
            greatest = Math.max(greatest, value);
            integerSum = LongMath.saturatedAdd(integerSum, value);
            sum += valueCodec.decode(value);
            if (keyCodec.isUnsigned()) {
                unsignedSum = unsignedSum.add(unsigned(value));
            }
            if (mode == SortMode.SORT_MODE_MEDIAN) {
                all.add(value);
            }
        }
    }

    private long key() {
        return switch (mode) {
            case SORT_MODE_MIN -> recode(least);
            case SORT_MODE_MAX -> recode(greatest);
            case SORT_MODE_SUM ->
                keyCodec.isUnsigned() ? unsignedKey(unsignedSum, 1) : isExact() ? integerSum : keyCodec.encode(sum);
            case SORT_MODE_AVG ->
                keyCodec.isUnsigned()
                        ? unsignedKey(unsignedSum, count)
                        : count == 1 ? recode(least) : rounded(sum / (double) count);
            case SORT_MODE_MEDIAN -> median();
            case SORT_MODE_DEFAULT, UNRECOGNIZED -> throw new IllegalStateException("no default was applied: " + mode);
        };
    }

    private long median() {
        Arrays.sort(all.buffer, 0, all.size());
        long upper = all.get(all.size() / 2);
        long lower = all.get((all.size() - 1) / 2);
        if (keyCodec.isUnsigned()) {
            return unsignedKey(unsigned(lower).add(unsigned(upper)), 2);
        }
        return lower == upper ? recode(lower) : rounded((valueCodec.decode(lower) + valueCodec.decode(upper)) / 2);
    }

    private static BigInteger unsigned(long encoded) {
        return UnsignedLong.fromLongBits(encoded ^ Long.MIN_VALUE).bigIntegerValue();
    }

    /** A quotient that is rounded, and held to the greatest unsigned long. */
    private static long unsignedKey(BigInteger total, long divisor) {
        BigInteger key = total.add(BigInteger.valueOf(divisor / 2)).divide(BigInteger.valueOf(divisor));
        return key.bitLength() > Long.SIZE ? Long.MAX_VALUE : key.longValue() ^ Long.MIN_VALUE;
    }

    private long recode(long value) {
        if (valueCodec.isUnsigned() && keyCodec.isIntegral()) {
            return value < 0 ? value ^ Long.MIN_VALUE : Long.MAX_VALUE;
        }
        return isExact() || keyCodec.isUnsigned() ? value : keyCodec.encode(valueCodec.decode(value));
    }

    private long rounded(double key) {
        return keyCodec.isIntegral() ? Math.round(key) : keyCodec.encode(key);
    }

    private boolean isExact() {
        return valueCodec.isIntegral() && keyCodec.isIntegral();
    }
}
