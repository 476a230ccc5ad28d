package dev.kindred.engine.documents;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.proto.v1.TokenizerDefinition;
import dev.kindred.schema.analysis.AnalysisParts;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;

/** Draws chains of analysis that the check of definitions accepts. */
public final class RandomAnalyzers {
    private static final List<Integer> NUMBERS = List.of(-1, 0, 1, 2, 2, 3, 3, 8, 300, Integer.MAX_VALUE);
    private static final List<String> STRINGS = List.of(
            "",
            "a",
            "/",
            "the",
            "(",
            "(\\w)(\\d)?",
            "\\s*",
            "$1 $1",
            "$9",
            "a => b c",
            "wi fi, wifi, the",
            "=>",
            "a => ",
            "letter",
            "digit",
            "_french_",
            "light_german",
            "COMMENTS",
            "\\u0020",
            "\0, x",
            "😀");

    private final Random random;

    public RandomAnalyzers(Random random) {
        this.random = random;
    }

    /** Definitions with one analyzer, named "random". */
    public Analysis next() {
        Analysis.Builder analysis = Analysis.newBuilder();
        AnalyzerDefinition.Custom.Builder chain =
                AnalyzerDefinition.Custom.newBuilder().setTokenizer("t");
        define(
                analysis,
                TokenizerDefinition.getDefaultInstance(),
                (all, part) -> all.putTokenizers("t", (TokenizerDefinition) part));
        if (random.nextInt(3) == 0) {
            define(
                    analysis,
                    CharFilterDefinition.getDefaultInstance(),
                    (all, part) -> all.putCharFilters("c", (CharFilterDefinition) part));
            chain.addCharFilter("c");
        }
        for (int i = random.nextInt(5); i > 0; i--) {
            String name = "f" + i;
            define(
                    analysis,
                    TokenFilterDefinition.getDefaultInstance(),
                    (all, part) -> all.putTokenFilters(name, (TokenFilterDefinition) part));
            chain.addFilter(name);
        }
        return analysis.putAnalyzers(
                        "random",
                        AnalyzerDefinition.newBuilder().setCustom(chain).build())
                .build();
    }

    /** Draws options for a random kind of part until the check accepts them. */
    private void define(Analysis.Builder analysis, Message prototype, BiConsumer<Analysis.Builder, Message> put) {
        FieldDescriptor kind =
                pick(prototype.getDescriptorForType().getRealOneofs().getFirst().getFields());
        do {
            Message.Builder part = prototype.newBuilderForType();
            put.accept(
                    analysis,
                    part.setField(kind, randomOptions(part.newBuilderForField(kind)))
                            .build());
        } while (!isAccepted(analysis.build()));
    }

    private static boolean isAccepted(Analysis analysis) {
        try {
            AnalysisParts.checked(analysis);
            return true;
        } catch (KindredException refused) {
            return false;
        }
    }

    private Message randomOptions(Message.Builder options) {
        for (FieldDescriptor option : options.getDescriptorForType().getFields()) {
            if (random.nextBoolean()) {
                options.setField(
                        option,
                        option.isRepeated()
                                ? List.of(pick(STRINGS), pick(STRINGS)).subList(random.nextInt(2), 2)
                                : switch (option.getJavaType()) {
                                    case INT -> pick(NUMBERS);
                                    case BOOLEAN -> random.nextBoolean();
                                    default -> pick(STRINGS);
                                });
            }
        }
        return options.build();
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
