package dev.kindred.engine.documents;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzeRequest;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.schema.analysis.Language;
import dev.kindred.schema.analysis.Stemmer;
import dev.kindred.schema.mapping.IndexSchema;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Whatever definition is accepted can be built, and whatever document is then accepted can be indexed. */
class AnalyzerChainsTest {
    private static final List<String> TEXTS = List.of(
            "", "The Wi-Fi500's <b>l'été</b> a/b/c 中文字 ｶ ß 😀 a1 the", "wi fi a a a", " - ", "x".repeat(40_000));

    private final RandomAnalyzers analyzers = new RandomAnalyzers(new Random(11));

    @Test
    void everyLanguageAndStemmerAnalyzes() {
        for (Language language : Language.values()) {
            AnalyzeRequest.Builder request =
                    AnalyzeRequest.newBuilder().setAnalyzer(language.name().toLowerCase(Locale.ROOT));
            assertThat(TokenListing.of(
                                    IndexSchema.EMPTY, request.addText("12345").build())
                            .getTokensList())
                    .as(language.name())
                    .hasSize(1);
        }
        for (Stemmer stemmer : Stemmer.values()) {
            AnalyzeRequest.Builder request = AnalyzeRequest.newBuilder().addText("kindred families");
            request.getCustomBuilder().setTokenizer("standard").addFilter("stem");
            request.getDefinitionsBuilder()
                    .putTokenFilters(
                            "stem",
                            TokenFilterDefinition.newBuilder()
                                    .setStemmer(TokenFilterDefinition.Stemmer.newBuilder()
                                            .setLanguage(stemmer.name()))
                                    .build());
            assertThat(TokenListing.of(IndexSchema.EMPTY, request.build()).getTokensList())
                    .as(stemmer.name())
                    .hasSize(2);
        }
    }

    @Test
    void luceneTakesEveryDocumentThatARandomChainLetsThrough() throws IOException {
        FieldMapping text = FieldMapping.newBuilder()
                .setType(FieldType.FIELD_TYPE_TEXT)
                .setAnalyzer("random")
                .build();
        int indexed = 0;
        for (int round = 0; round < 250; round++) {
            Analysis analysis = analyzers.next();
            try (TestIndex index = new TestIndex(Map.of("text", text), analysis)) {
                for (String value : round % 25 == 0 ? TEXTS : TEXTS.subList(0, TEXTS.size() - 1)) {
                    ParsedDocument document = parseOrNull(index, value);
                    if (document != null) {
                        assertThatCode(() -> index.add(document))
                                .as("%s", analysis)
                                .doesNotThrowAnyException();
                        indexed++;
                    }
                }
            }
        }
        assertThat(indexed).isGreaterThan(900);
    }

    @Test
    void aRunawayPatternFailsOnlyItsDocument() throws IOException {
        AnalyzerDefinition runaway = AnalyzerDefinition.newBuilder()
                .setPattern(AnalyzerDefinition.Pattern.newBuilder().setPattern("(.*a){20}b|(x|y)*z"))
                .build();
        FieldMapping text =
                FieldMapping.newBuilder().setType(FieldType.FIELD_TYPE_TEXT).build();
        try (TestIndex index = new TestIndex(
                Map.of("text", text),
                Analysis.newBuilder().putAnalyzers("default", runaway).build())) {
            for (String value : List.of("a".repeat(60), "xy".repeat(200_000))) {
                assertThatThrownBy(() -> index.parse("1", "{\"text\": \"" + value + "\"}"))
                        .hasMessageContaining("too costly");
            }
            index.add(index.parse("2", "{\"text\": \"fine\"}"));
            assertThat(index.writer.getDocStats().maxDoc).isEqualTo(1);
        }
    }

    @Test
    void aLongTextIsLimitedByItsDistinctTerms() throws IOException {
        FieldMapping text =
                FieldMapping.newBuilder().setType(FieldType.FIELD_TYPE_TEXT).build();
        String distinct =
                IntStream.range(0, 700_000).mapToObj(Integer::toHexString).collect(Collectors.joining(" "));
        try (TestIndex index = new TestIndex(Map.of("text", text), Analysis.getDefaultInstance())) {
            assertThat(index.parse("1", "{\"text\": \"" + "a ".repeat(700_000) + "\"}")
                            .block())
                    .hasSize(1);
            assertThatThrownBy(() -> index.parse("2", "{\"text\": \"" + distinct + "\"}"))
                    .hasMessageContaining("distinct terms");
        }
    }

    private static ParsedDocument parseOrNull(TestIndex index, String value) {
        try {
            return index.parse("1", "{\"text\": [\"" + value + "\", \"" + value + "\"]}");
        } catch (KindredException refused) {
            return null;
        }
    }
}
