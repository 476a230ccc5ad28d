package dev.kindred.schema.analysis;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.NormalizerDefinition;
import dev.kindred.proto.v1.SimilarityDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.schema.values.Values;
import java.util.List;
import java.util.Set;

/** Finds analyzers and their parts by name: an index's own definition, or else the built-in one of that name. */
public record AnalysisParts(Analysis analysis) {
    public static final String DEFAULT = "default";
    static final Set<String> SIMILARITY_TYPES = Set.of("BM25", "boolean");

    private static final NormalizerDefinition LOWERCASE =
            NormalizerDefinition.newBuilder().addFilter("lowercase").build();

    /** Checks every definition. What this accepts, a shard can build. */
    public static AnalysisParts checked(Analysis analysis) {
        AnalysisParts parts = new AnalysisParts(analysis);
        new AnalysisCheck(parts).run();
        return parts;
    }

    public boolean defines(String analyzer) {
        return analysis.containsAnalyzers(analyzer);
    }

    public AnalyzerDefinition analyzer(String name) {
        if (defines(name)) {
            return analysis.getAnalyzersOrThrow(name);
        }
        AnalyzerDefinition.Builder builtIn = AnalyzerDefinition.newBuilder();
        if (Language.named(name).isPresent()) {
            return builtIn.setLanguage(AnalyzerDefinition.Language.newBuilder().setName(name))
                    .build();
        }
        switch (name) {
            case DEFAULT -> builtIn.getStandardBuilder();
            case "snowball" ->
                builtIn.getCustomBuilder()
                        .setTokenizer("standard")
                        .addAllFilter(List.of("lowercase", "stop", "snowball"));
            case "custom", "language" -> throw unknown("analyzer", name);
            default -> setKind(builtIn, "analyzer", name);
        }
        return builtIn.build();
    }

    public NormalizerDefinition normalizer(String name) {
        if (!analysis.containsNormalizers(name) && !name.equals("lowercase")) {
            throw unknown("normalizer", name);
        }
        return analysis.getNormalizersOrDefault(name, LOWERCASE);
    }

    /** The similarity of a name, or the index's default if the name is empty. */
    public SimilarityDefinition similarity(String name) {
        SimilarityDefinition defined = analysis.getSimilaritiesMap().get(name.isEmpty() ? DEFAULT : name);
        if (defined != null) {
            return defined;
        }
        if (!name.isEmpty() && !SIMILARITY_TYPES.contains(name)) {
            throw unknown("similarity", name);
        }
        return SimilarityDefinition.newBuilder()
                .setType(name.isEmpty() ? "BM25" : name)
                .build();
    }

    public CharFilterDefinition charFilter(String name) {
        return analysis.containsCharFilters(name)
                ? analysis.getCharFiltersOrThrow(name)
                : setKind(CharFilterDefinition.newBuilder(), "char_filter", name)
                        .build();
    }

    public TokenizerDefinition tokenizer(String name) {
        return analysis.containsTokenizers(name)
                ? analysis.getTokenizersOrThrow(name)
                : setKind(TokenizerDefinition.newBuilder(), "tokenizer", name).build();
    }

    public TokenFilterDefinition tokenFilter(String name) {
        if (name.equals("edge_ngram") && !analysis.containsTokenFilters(name)) {
            // Named without a definition, OpenSearch's makes only the first character.
            return TokenFilterDefinition.newBuilder()
                    .setEdgeNgram(TokenFilterDefinition.Grams.newBuilder().setMaxGram(1))
                    .build();
        }
        return analysis.containsTokenFilters(name)
                ? analysis.getTokenFiltersOrThrow(name)
                : setKind(TokenFilterDefinition.newBuilder(), "filter", name).build();
    }

    /** A built-in part is the kind of that name, with no option set. */
    private static <B extends Message.Builder> B setKind(B definition, String what, String name) {
        FieldDescriptor kind = definition.getDescriptorForType().findFieldByName(name);
        if (kind == null || kind.getRealContainingOneof() == null) {
            throw unknown(what, name);
        }
        definition.setField(kind, definition.getField(kind));
        return definition;
    }

    private static KindredException unknown(String what, String name) {
        return KindredException.illegalArgument(
                "the " + what + " " + Values.quote(name) + " is neither built in nor defined in the index's settings");
    }
}
