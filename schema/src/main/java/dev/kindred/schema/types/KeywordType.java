package dev.kindred.schema.types;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDetail;
import dev.kindred.proto.v1.Value;
import dev.kindred.schema.analysis.AnalysisParts;
import dev.kindred.schema.values.ValueFormat;
import java.util.Optional;

/** Strings that are matched whole. */
public final class KeywordType extends DataType {
    /** Lucene's limit on a term. */
    public static final int MAX_TERM_BYTES = 32_766;

    private static final int MAX_BYTES_PER_CHAR = 3;

    private static final TypeOptions OPTIONS = TypeOptions.NULLABLE
            .withFixed("normalizer", "norms", "index_options", "similarity")
            .withChangeable("ignore_above", "use_similarity", "eager_global_ordinals")
            .withDefaults(field -> field.setNorms(false)
                    .setIndexOptions(IndexDetail.INDEX_DETAIL_DOCS)
                    .setIgnoreAbove(Integer.MAX_VALUE)
                    .setUseSimilarity(false)
                    .setEagerGlobalOrdinals(false));

    private final int ignoreAboveChars;

    /** False for a field that is only stored, whose values may be of any length. */
    private final boolean makesTerms;

    KeywordType() {
        this(FieldType.FIELD_TYPE_KEYWORD, OPTIONS, Integer.MAX_VALUE, true);
    }

    private KeywordType(FieldType id, TypeOptions options, int ignoreAboveChars, boolean makesTerms) {
        super(id, ValueKind.STRING, options);
        this.ignoreAboveChars = ignoreAboveChars;
        this.makesTerms = makesTerms;
    }

    /** The {@code wildcard} type, which is a keyword without the options for scoring. */
    static KeywordType wildcard() {
        TypeOptions options = TypeOptions.NULLABLE
                .withFixed("normalizer")
                .withChangeable("ignore_above")
                .withDefaults(field -> field.setIgnoreAbove(Integer.MAX_VALUE));
        return new KeywordType(FieldType.FIELD_TYPE_WILDCARD, options, Integer.MAX_VALUE, true);
    }

    @Override
    public DataType configure(FieldMapping field, AnalysisParts analysis) {
        if (field.hasNormalizer()) {
            analysis.normalizer(field.getNormalizer());
        }
        require(field.getIgnoreAbove() >= 0, "[ignore_above] cannot be negative");
        analysis.similarity(field.getSimilarity());
        require(
                !field.hasIndexOptions() || field.getIndexOptions() == IndexDetail.INDEX_DETAIL_FREQS,
                "the [index_options] of a keyword must be [docs] or [freqs]");
        return new KeywordType(
                id(),
                options(),
                field.hasIgnoreAbove() ? field.getIgnoreAbove() : Integer.MAX_VALUE,
                FieldTypes.isIndexed(field) || FieldTypes.hasDocValues(field));
    }

    @Override
    public void readText(String text, ValueSink sink) {
        if (text.length() > ignoreAboveChars) {
            return;
        }
        boolean mayBeTooLong = makesTerms && text.length() > MAX_TERM_BYTES / MAX_BYTES_PER_CHAR;
        if (mayBeTooLong && text.getBytes(UTF_8).length > MAX_TERM_BYTES) {
            throw KindredException.illegalArgument("the value is longer than the limit of " + MAX_TERM_BYTES
                    + " bytes for a term; set [ignore_above], or map the field as text");
        }
        sink.text(text);
    }

    @Override
    public Optional<Value> show(JsonNode value, ValueFormat format) {
        return value.asText().length() > ignoreAboveChars ? Optional.empty() : super.show(value, format);
    }

    @Override
    public boolean isKeyword() {
        return true;
    }
}
