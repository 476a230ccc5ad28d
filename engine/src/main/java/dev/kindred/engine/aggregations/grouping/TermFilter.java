package dev.kindred.engine.aggregations.grouping;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.BitMixer;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.engine.query.terms.PatternAutomata;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.TermPartition;
import dev.kindred.proto.v1.TermPattern;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.buckets.IncludeExclude;
import dev.kindred.schema.aggregations.values.FieldValues;
import dev.kindred.schema.aggregations.values.KeyOrder;
import dev.kindred.schema.types.DataType;
import dev.kindred.schema.values.Values;
import java.util.Arrays;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;
import org.apache.lucene.util.automaton.ByteRunAutomaton;
import org.jspecify.annotations.Nullable;

/** The {@code include}, {@code exclude} and partition of a terms aggregation. */
final class TermFilter {
    private static final int MAX_LISTED_TERMS = 65_536;

    /** With OpenSearch's seed and hashes, a term falls in the same partition here as there. */
    private static final int PARTITION_SEED = 31;

    private final @Nullable TermPattern include;
    private final @Nullable TermPattern exclude;
    private final @Nullable TermPartition partition;

    TermFilter(IncludeExclude request) {
        this.include = request.include();
        this.exclude = request.exclude();
        this.partition = request.partition();
        if (partition != null && (include != null || exclude != null)) {
            throw KindredException.illegalArgument(
                    "a [partition] cannot be combined with other [include] or [exclude] terms");
        }
        if (partition != null
                && (partition.getPartition() < 0 || partition.getPartition() >= partition.getPartitionCount())) {
            throw KindredException.illegalArgument("[partition] must be from 0 to one less than [num_partitions]");
        }
    }

    Predicate<BytesRef> ofTerms(ValuesSource column) {
        if (partition != null) {
            return term -> isInPartition(StringHelper.murmurhash3_x86_32(term, PARTITION_SEED));
        }
        Predicate<BytesRef> included = include != null ? terms(include, column) : term -> true;
        return exclude != null ? included.and(terms(exclude, column).negate()) : included;
    }

    LongPredicate ofNumbers(ValuesSource column) {
        if (partition != null) {
            return number -> isInPartition(BitMixer.mix64(number));
        }
        LongPredicate included = include != null ? numbers(include, column) : number -> true;
        return exclude != null ? included.and(numbers(exclude, column).negate()) : included;
    }

    private boolean isInPartition(long hash) {
        TermPartition wanted = requireNonNull(partition);
        return Math.floorMod(hash, wanted.getPartitionCount()) == wanted.getPartition();
    }

    private static Predicate<BytesRef> terms(TermPattern pattern, ValuesSource column) {
        if (pattern.hasRegexp() && column.values().type().valueKind() != DataType.ValueKind.BYTES) {
            ByteRunAutomaton automaton = new ByteRunAutomaton(PatternAutomata.regexp(pattern.getRegexp()));
            return term -> automaton.run(term.bytes, term.offset, term.length);
        }
        return listed(pattern, column).map(column::termOf).collect(Collectors.toSet())::contains;
    }

    private static LongPredicate numbers(TermPattern pattern, ValuesSource column) {
        long[] numbers = listed(pattern, column)
                .mapToLong(key -> key.hasDoubleValue()
                        ? KeyOrder.pack(column.atPrecision(key.getDoubleValue()))
                        : KeyOrder.pack(key))
                .sorted()
                .toArray();
        return number -> Arrays.binarySearch(numbers, number) >= 0;
    }

    private static Stream<Value> listed(TermPattern pattern, ValuesSource column) {
        if (pattern.hasRegexp()) {
            throw KindredException.illegalArgument("[include] and [exclude] must be arrays for "
                    + Values.quote(column.name()) + ", since a regular expression applies only to strings");
        }
        if (pattern.getExact().getValuesCount() > MAX_LISTED_TERMS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED,
                    "[include] and [exclude] may each list at most " + MAX_LISTED_TERMS + " terms");
        }
        FieldValues values = column.values();
        return pattern.getExact().getValuesList().stream()
                .filter(value -> !Values.isNull(value) && values.canHold(value))
                .map(values::parse);
    }
}
