package dev.kindred.schema.analysis;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.schema.values.Values;

/** The languages of the {@code stemmer} filter. */
public enum Stemmer {
    ENGLISH,
    PORTER,
    PORTER2,
    LIGHT_ENGLISH,
    MINIMAL_ENGLISH,
    POSSESSIVE_ENGLISH,
    ARABIC,
    BRAZILIAN,
    BULGARIAN,
    CZECH,
    GREEK,
    HINDI,
    INDONESIAN,
    LIGHT_FINNISH,
    LIGHT_FRENCH,
    MINIMAL_FRENCH,
    LIGHT_GERMAN,
    MINIMAL_GERMAN,
    LIGHT_ITALIAN,
    LIGHT_PORTUGUESE,
    LIGHT_RUSSIAN,
    LIGHT_SPANISH,
    LIGHT_SWEDISH,
    ARMENIAN,
    BASQUE,
    CATALAN,
    DANISH,
    DUTCH,
    ESTONIAN,
    FINNISH,
    FRENCH,
    GERMAN,
    HUNGARIAN,
    IRISH,
    ITALIAN,
    LITHUANIAN,
    NORWEGIAN,
    PORTUGUESE,
    ROMANIAN,
    RUSSIAN,
    SPANISH,
    SWEDISH,
    TURKISH,
    BENGALI,
    GALICIAN,
    MINIMAL_GALICIAN,
    GERMAN2,
    LATVIAN,
    LIGHT_HUNGARIAN,
    LIGHT_NORWEGIAN,
    MINIMAL_NORWEGIAN,
    LIGHT_NYNORSK,
    MINIMAL_NYNORSK,
    MINIMAL_PORTUGUESE,
    PORTUGUESE_RSLP,
    PERSIAN,
    SORANI;

    /** Whether the first release lacks it. */
    public boolean isLaterAddition() {
        return compareTo(TURKISH) > 0;
    }

    public static Stemmer of(TokenFilterDefinition.Stemmer options) {
        String name = options.hasLanguage() ? options.getLanguage() : "english";
        return RuleSyntax.constant(Stemmer.class, name)
                .orElseThrow(() -> KindredException.unsupported("the stemmer " + Values.quote(name)));
    }

    public static Stemmer ofSnowball(AnalyzerDefinition.Snowball options) {
        return ofSnowball(TokenFilterDefinition.Stemmer.newBuilder()
                .setLanguage(options.hasLanguage() ? options.getLanguage() : "english")
                .build());
    }

    /** The {@code snowball} filter differs in what it means by English. */
    public static Stemmer ofSnowball(TokenFilterDefinition.Stemmer options) {
        Stemmer stemmer = of(options);
        return stemmer == ENGLISH ? PORTER2 : stemmer;
    }
}
