package dev.kindred.engine.analysis;

import dev.kindred.proto.v1.AnalyzerDefinition;
import dev.kindred.schema.analysis.Language;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.ar.ArabicAnalyzer;
import org.apache.lucene.analysis.bg.BulgarianAnalyzer;
import org.apache.lucene.analysis.bn.BengaliAnalyzer;
import org.apache.lucene.analysis.br.BrazilianAnalyzer;
import org.apache.lucene.analysis.ca.CatalanAnalyzer;
import org.apache.lucene.analysis.cjk.CJKAnalyzer;
import org.apache.lucene.analysis.ckb.SoraniAnalyzer;
import org.apache.lucene.analysis.cz.CzechAnalyzer;
import org.apache.lucene.analysis.da.DanishAnalyzer;
import org.apache.lucene.analysis.de.GermanAnalyzer;
import org.apache.lucene.analysis.el.GreekAnalyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.es.SpanishAnalyzer;
import org.apache.lucene.analysis.et.EstonianAnalyzer;
import org.apache.lucene.analysis.eu.BasqueAnalyzer;
import org.apache.lucene.analysis.fa.PersianAnalyzer;
import org.apache.lucene.analysis.fi.FinnishAnalyzer;
import org.apache.lucene.analysis.fr.FrenchAnalyzer;
import org.apache.lucene.analysis.ga.IrishAnalyzer;
import org.apache.lucene.analysis.gl.GalicianAnalyzer;
import org.apache.lucene.analysis.hi.HindiAnalyzer;
import org.apache.lucene.analysis.hu.HungarianAnalyzer;
import org.apache.lucene.analysis.hy.ArmenianAnalyzer;
import org.apache.lucene.analysis.id.IndonesianAnalyzer;
import org.apache.lucene.analysis.it.ItalianAnalyzer;
import org.apache.lucene.analysis.lt.LithuanianAnalyzer;
import org.apache.lucene.analysis.lv.LatvianAnalyzer;
import org.apache.lucene.analysis.nl.DutchAnalyzer;
import org.apache.lucene.analysis.no.NorwegianAnalyzer;
import org.apache.lucene.analysis.pt.PortugueseAnalyzer;
import org.apache.lucene.analysis.ro.RomanianAnalyzer;
import org.apache.lucene.analysis.ru.RussianAnalyzer;
import org.apache.lucene.analysis.sv.SwedishAnalyzer;
import org.apache.lucene.analysis.th.ThaiAnalyzer;
import org.apache.lucene.analysis.tr.TurkishAnalyzer;

/** Lucene's analyzers and stop words by language. */
final class Languages {
    private record Support(CharArraySet stopWords, BiFunction<CharArraySet, CharArraySet, Analyzer> analyzer) {}

    private Languages() {}

    static Analyzer analyzer(AnalyzerDefinition.Language options) {
        Support support = supportOf(Language.named(options.getName()).orElseThrow());
        return support.analyzer()
                .apply(
                        stopWords(options.getStopwordsList(), support.stopWords(), false),
                        new CharArraySet(options.getStemExclusionList(), false));
    }

    /** The words of a list, with entries such as {@code _english_} expanded. */
    static CharArraySet stopWords(List<String> entries, CharArraySet ifEmpty, boolean ignoreCase) {
        CharArraySet words = new CharArraySet(entries.isEmpty() ? ifEmpty : CharArraySet.EMPTY_SET, ignoreCase);
        for (String entry : entries) {
            Optional<Language> language = Language.ofStopWords(entry);
            if (language.isPresent()) {
                words.addAll(supportOf(language.get()).stopWords());
            } else if (!entry.equals("_none_")) {
                words.add(entry);
            }
        }
        return words;
    }

    private static Support supportOf(Language language) {
        return switch (language) {
            case ARABIC -> new Support(ArabicAnalyzer.getDefaultStopSet(), ArabicAnalyzer::new);
            case ARMENIAN -> new Support(ArmenianAnalyzer.getDefaultStopSet(), ArmenianAnalyzer::new);
            case BASQUE -> new Support(BasqueAnalyzer.getDefaultStopSet(), BasqueAnalyzer::new);
            case BENGALI -> new Support(BengaliAnalyzer.getDefaultStopSet(), BengaliAnalyzer::new);
            case BRAZILIAN -> new Support(BrazilianAnalyzer.getDefaultStopSet(), BrazilianAnalyzer::new);
            case BULGARIAN -> new Support(BulgarianAnalyzer.getDefaultStopSet(), BulgarianAnalyzer::new);
            case CATALAN -> new Support(CatalanAnalyzer.getDefaultStopSet(), CatalanAnalyzer::new);
            case CJK -> new Support(CJKAnalyzer.getDefaultStopSet(), (stop, unstemmed) -> new CJKAnalyzer(stop));
            case CZECH -> new Support(CzechAnalyzer.getDefaultStopSet(), CzechAnalyzer::new);
            case DANISH -> new Support(DanishAnalyzer.getDefaultStopSet(), DanishAnalyzer::new);
            case DUTCH -> new Support(DutchAnalyzer.getDefaultStopSet(), DutchAnalyzer::new);
            case ENGLISH -> new Support(EnglishAnalyzer.getDefaultStopSet(), EnglishAnalyzer::new);
            case ESTONIAN -> new Support(EstonianAnalyzer.getDefaultStopSet(), EstonianAnalyzer::new);
            case FINNISH -> new Support(FinnishAnalyzer.getDefaultStopSet(), FinnishAnalyzer::new);
            case FRENCH -> new Support(FrenchAnalyzer.getDefaultStopSet(), FrenchAnalyzer::new);
            case GALICIAN -> new Support(GalicianAnalyzer.getDefaultStopSet(), GalicianAnalyzer::new);
            case GERMAN -> new Support(GermanAnalyzer.getDefaultStopSet(), GermanAnalyzer::new);
            case GREEK -> new Support(GreekAnalyzer.getDefaultStopSet(), (stop, unstemmed) -> new GreekAnalyzer(stop));
            case HINDI -> new Support(HindiAnalyzer.getDefaultStopSet(), HindiAnalyzer::new);
            case HUNGARIAN -> new Support(HungarianAnalyzer.getDefaultStopSet(), HungarianAnalyzer::new);
            case INDONESIAN -> new Support(IndonesianAnalyzer.getDefaultStopSet(), IndonesianAnalyzer::new);
            case IRISH -> new Support(IrishAnalyzer.getDefaultStopSet(), IrishAnalyzer::new);
            case ITALIAN -> new Support(ItalianAnalyzer.getDefaultStopSet(), ItalianAnalyzer::new);
            case LATVIAN -> new Support(LatvianAnalyzer.getDefaultStopSet(), LatvianAnalyzer::new);
            case LITHUANIAN -> new Support(LithuanianAnalyzer.getDefaultStopSet(), LithuanianAnalyzer::new);
            case NORWEGIAN -> new Support(NorwegianAnalyzer.getDefaultStopSet(), NorwegianAnalyzer::new);
            case PERSIAN -> new Support(PersianAnalyzer.getDefaultStopSet(), PersianAnalyzer::new);
            case PORTUGUESE -> new Support(PortugueseAnalyzer.getDefaultStopSet(), PortugueseAnalyzer::new);
            case ROMANIAN -> new Support(RomanianAnalyzer.getDefaultStopSet(), RomanianAnalyzer::new);
            case RUSSIAN -> new Support(RussianAnalyzer.getDefaultStopSet(), RussianAnalyzer::new);
            case SORANI -> new Support(SoraniAnalyzer.getDefaultStopSet(), SoraniAnalyzer::new);
            case SPANISH -> new Support(SpanishAnalyzer.getDefaultStopSet(), SpanishAnalyzer::new);
            case SWEDISH -> new Support(SwedishAnalyzer.getDefaultStopSet(), SwedishAnalyzer::new);
            case THAI -> new Support(ThaiAnalyzer.getDefaultStopSet(), (stop, unstemmed) -> new ThaiAnalyzer(stop));
            case TURKISH -> new Support(TurkishAnalyzer.getDefaultStopSet(), TurkishAnalyzer::new);
        };
    }
}
