package dev.kindred.engine.query.text;

import com.google.common.base.Splitter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.schema.values.Values;
import java.util.regex.Pattern;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Query;

/** Reads {@code minimum_should_match}: "2", "-1", "75%", "-25%", or conditions such as "2<-25% 9<-3". */
public final class MinimumShouldMatch {
    private static final int MAX_CHARS = 1_000;
    private static final Pattern LESS_THAN = Pattern.compile("\\s*<\\s*");
    private static final Splitter CONDITIONS = Splitter.on(' ').omitEmptyStrings();

    private MinimumShouldMatch() {}

    /** How many of a number of optional clauses must match; 0 if the specification is empty. */
    public static int of(String specification, int optionalClauses) {
        if (specification.isEmpty()) {
            return 0;
        }
        if (specification.length() > MAX_CHARS) {
            throw malformed(specification);
        }
        try {
            return specification.contains("<")
                    ? conditional(specification, optionalClauses)
                    : amount(specification.strip(), optionalClauses);
        } catch (NumberFormatException e) {
            throw malformed(specification);
        }
    }

    /** Applies a specification to the optional clauses of a boolean query. Any other query is left as it is. */
    static Query apply(Query query, String specification) {
        if (specification.isEmpty() || !(query instanceof BooleanQuery bool)) {
            return query;
        }
        int optional = (int) bool.clauses().stream()
                .filter(clause -> clause.occur() == Occur.SHOULD)
                .count();
        return new BooleanQuery.Builder()
                .add(bool.clauses())
                .setMinimumNumberShouldMatch(of(specification, optional))
                .build();
    }

    private static int conditional(String specification, int optionalClauses) {
        int required = optionalClauses;
        for (String condition :
                CONDITIONS.split(LESS_THAN.matcher(specification).replaceAll("<"))) {
            int sign = condition.indexOf('<');
            if (sign < 0) {
                throw malformed(specification);
            }
            if (optionalClauses <= Integer.parseInt(condition.substring(0, sign))) {
                break;
            }
            required = amount(condition.substring(sign + 1), optionalClauses);
        }
        return required;
    }

    private static int amount(String text, int optionalClauses) {
        boolean percent = text.endsWith("%");
        int number = Integer.parseInt(percent ? text.substring(0, text.length() - 1) : text);
        long count = percent ? (long) optionalClauses * number / 100 : number;
        return Math.clamp(number < 0 ? optionalClauses + count : count, 0, Integer.MAX_VALUE);
    }

    private static KindredException malformed(String specification) {
        return KindredException.illegalArgument(
                "[minimum_should_match] must be like 2, -1, 75% or 3<90%, but is " + Values.quote(specification));
    }
}
