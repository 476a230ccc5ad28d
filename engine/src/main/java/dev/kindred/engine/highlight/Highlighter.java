package dev.kindred.engine.highlight;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.engine.budget.SearchAccount;
import dev.kindred.engine.fields.Fields;
import dev.kindred.engine.fields.SearchField;
import dev.kindred.engine.query.QueryCompiler;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.Highlight;
import dev.kindred.proto.v1.HighlightField;
import dev.kindred.proto.v1.HighlightOptions;
import dev.kindred.schema.source.SourceValues;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.apache.lucene.search.Query;

/**
 * Highlights the hits of one search, or of one set of inner hits. It analyzes the text of the source again, so its cost
 * is that of indexing the wanted fields of each hit. Not thread-safe.
 */
public final class Highlighter {
    private static final int MAX_FIELDS = 1_024;

    private final Map<String, Target> targets = new LinkedHashMap<>();
    private final SearchAccount account;

    /**
     * @param sourcePath where the field's text stands in the source
     * @param maxChars a longer value was not indexed
     */
    private record Target(String sourcePath, int maxChars, FieldFragments fragments) {}

    /** @param query the query whose terms are marked, unless the options give another */
    public Highlighter(QueryCompiler compiler, Highlight highlight, Query query) {
        if (highlight.getFieldsCount() > MAX_FIELDS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[highlight] may list at most " + MAX_FIELDS + " fields");
        }
        this.account = compiler.context().account();
        Fields fields = compiler.context().fields();
        for (HighlightField wanted : highlight.getFieldsList()) {
            HighlightOptions own = wanted.getOptions();
            HighlightOptions.Builder merged = highlight.getOptions().toBuilder();
            HighlightOptions options = (own.hasQuery() ? merged.clearQuery() : merged)
                    .mergeFrom(own)
                    .build();
            Query marked = options.hasQuery() ? compiler.filter(options.getQuery()) : query;
            for (String path : fields.schema().pathsMatching(wanted.getField())) {
                SearchField field = Objects.requireNonNull(fields.field(path));
                if (field.type().isAnalyzed() || field.type().isKeyword()) {
                    targets.put(
                            path,
                            new Target(
                                    fields.schema().sourcePathOf(field.mapped()),
                                    field.mapped().definition().hasIgnoreAbove()
                                            ? field.mapped().definition().getIgnoreAbove()
                                            : Integer.MAX_VALUE,
                                    fragments(field, options, marked)));
                }
            }
        }
    }

    /**
     * The fragments of a hit, by field. A field with none is left out.
     *
     * @param source the hit's whole source or, for a nested inner hit, the nested object alone
     * @param nestedPath the path of that object; otherwise empty
     */
    public Map<String, List<String>> highlight(JsonNode source, String nestedPath) {
        String prefix = nestedPath.isEmpty() ? "" : nestedPath + ".";
        Map<String, List<String>> highlights = new LinkedHashMap<>();
        targets.forEach((name, target) -> {
            account.checkCancelled();
            if (!target.sourcePath().startsWith(prefix)) {
                return;
            }
            List<String> values = SourceValues.at(source, target.sourcePath().substring(prefix.length())).stream()
                    .filter(JsonNode::isValueNode)
                    .map(JsonNode::asText)
                    .filter(value -> value.length() <= target.maxChars())
                    .toList();
            List<String> fragments =
                    values.isEmpty() ? List.of() : target.fragments().of(values);
            if (!fragments.isEmpty()) {
                account.reserve(fragments.stream().mapToLong(String::length).sum() * Character.BYTES, "highlights");
                highlights.put(name, fragments);
            }
        });
        return highlights;
    }

    private static FieldFragments fragments(SearchField field, HighlightOptions options, Query query) {
        boolean anyField = options.hasRequireFieldMatch() && !options.getRequireFieldMatch();
        // The terms of meta fields are not text.
        Predicate<String> termsOf = anyField ? name -> !name.startsWith("_") : field.name()::equals;
        MatchFinder finder = new MatchFinder(field.name(), field.indexAnalyzer(), query, termsOf);
        return new FieldFragments(finder, options, field.type().isAnalyzed());
    }
}
