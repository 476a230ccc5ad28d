package dev.kindred.schema.analysis;

import java.util.Optional;

/** The languages that have an analyzer and a list of stop words. */
public enum Language {
    ARABIC,
    ARMENIAN,
    BASQUE,
    BENGALI,
    BRAZILIAN,
    BULGARIAN,
    CATALAN,
    CJK,
    CZECH,
    DANISH,
    DUTCH,
    ENGLISH,
    ESTONIAN,
    FINNISH,
    FRENCH,
    GALICIAN,
    GERMAN,
    GREEK,
    HINDI,
    HUNGARIAN,
    INDONESIAN,
    IRISH,
    ITALIAN,
    LATVIAN,
    LITHUANIAN,
    NORWEGIAN,
    PERSIAN,
    PORTUGUESE,
    ROMANIAN,
    RUSSIAN,
    SORANI,
    SPANISH,
    SWEDISH,
    THAI,
    TURKISH;

    public static Optional<Language> named(String name) {
        return RuleSyntax.constant(Language.class, name);
    }

    /** The language that an entry such as {@code _english_} stands for in a list of stop words. */
    public static Optional<Language> ofStopWords(String entry) {
        boolean marked = entry.length() > 2 && entry.startsWith("_") && entry.endsWith("_");
        return marked ? named(entry.substring(1, entry.length() - 1)) : Optional.empty();
    }
}
