package dev.kindred.engine.aggregations.grouping;

import com.carrotsearch.hppc.BitMixer;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.engine.query.terms.PatternAutomata;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.TermPartition;
import dev.kindred.proto.v1.TermPattern;
import dev.kindred.proto.v1.TermsAggregation;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.aggregations.FieldValues;
import dev.kindred.schema.aggregations.KeyOrder;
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

/** The {@code include}, {@code exclude} and partition of a terms aggregation. */
record TermFilter(TermsAggregation request) {
    private static final int MAX_LISTED_TERMS = 65_536;

    /** With OpenSearch's seed and hashes, a term falls in the same partition here as there. */
    private static final int PARTITION_SEED = 31;

    TermFilter {
        TermPartition partition = request.getPartition();
        if (request.hasPartition() && (request.hasInclude() || request.hasExclude())) {
            throw KindredException.illegalArgument(
                    "a [partition] cannot be combined with other [include] or [exclude] terms");
        }
        if (request.hasPartition()
                && (partition.getPartition() < 0 || partition.getPartition() >= partition.getPartitionCount())) {
            throw KindredException.illegalArgument("[partition] must be from 0 to one less than [num_partitions]");
        }
    }

    Predicate<BytesRef> ofTerms(ValuesSource column) {
        if (request.hasPartition()) {
            return term -> isInPartition(StringHelper.murmurhash3_x86_32(term, PARTITION_SEED));
        }
        Predicate<BytesRef> included = request.hasInclude() ? terms(request.getInclude(), column) : term -> true;
        return request.hasExclude()
                ? included.and(terms(request.getExclude(), column).negate())
                : included;
    }

    LongPredicate ofNumbers(ValuesSource column) {
        if (request.hasPartition()) {
            return number -> isInPartition(BitMixer.mix64(number));
        }
        LongPredicate included = request.hasInclude() ? numbers(request.getInclude(), column) : number -> true;
        return request.hasExclude()
                ? included.and(numbers(request.getExclude(), column).negate())
                : included;
    }

    private boolean isInPartition(long hash) {
        return Math.floorMod(hash, request.getPartition().getPartitionCount())
                == request.getPartition().getPartition();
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
                        : key.getLongValue())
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
