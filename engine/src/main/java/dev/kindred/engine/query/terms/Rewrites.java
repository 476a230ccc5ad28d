package dev.kindred.engine.query.terms;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.schema.values.Values;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MultiTermQuery;

/** Reads the {@code rewrite} option, which says how the terms that match a pattern are scored. */
final class Rewrites {
    private static final Pattern TOP_TERMS = Pattern.compile("top_terms_(boost_|blended_freqs_)?([1-9]\\d{0,8})");

    private Rewrites() {}

    static MultiTermQuery.RewriteMethod parse(String name, MultiTermQuery.RewriteMethod byDefault) {
        return switch (name) {
            case "" -> byDefault;
            case "constant_score", "constant_score_blended" -> MultiTermQuery.CONSTANT_SCORE_BLENDED_REWRITE;
            case "constant_score_boolean" -> MultiTermQuery.CONSTANT_SCORE_BOOLEAN_REWRITE;
            case "scoring_boolean" -> MultiTermQuery.SCORING_BOOLEAN_REWRITE;
            default -> topTerms(name);
        };
    }

    private static MultiTermQuery.RewriteMethod topTerms(String name) {
        Matcher parts = TOP_TERMS.matcher(name);
        if (!parts.matches()) {
            throw KindredException.unsupported("the [rewrite] method " + Values.quote(name));
        }
        int size = Math.min(Integer.parseInt(parts.group(2)), IndexSearcher.getMaxClauseCount());
        return switch (Objects.requireNonNullElse(parts.group(1), "")) {
            case "boost_" -> new MultiTermQuery.TopTermsBoostOnlyBooleanQueryRewrite(size);
            case "blended_freqs_" -> new MultiTermQuery.TopTermsBlendedFreqScoringRewrite(size);
            default -> new MultiTermQuery.TopTermsScoringBooleanQueryRewrite(size);
        };
    }
}
