package dev.kindred.engine.analysis;

import dev.kindred.schema.analysis.Stemmer;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.ar.ArabicStemFilter;
import org.apache.lucene.analysis.bg.BulgarianStemFilter;
import org.apache.lucene.analysis.bn.BengaliStemFilter;
import org.apache.lucene.analysis.br.BrazilianStemFilter;
import org.apache.lucene.analysis.ckb.SoraniStemFilter;
import org.apache.lucene.analysis.cz.CzechStemFilter;
import org.apache.lucene.analysis.de.GermanLightStemFilter;
import org.apache.lucene.analysis.de.GermanMinimalStemFilter;
import org.apache.lucene.analysis.el.GreekStemFilter;
import org.apache.lucene.analysis.en.EnglishMinimalStemFilter;
import org.apache.lucene.analysis.en.EnglishPossessiveFilter;
import org.apache.lucene.analysis.en.KStemFilter;
import org.apache.lucene.analysis.en.PorterStemFilter;
import org.apache.lucene.analysis.es.SpanishLightStemFilter;
import org.apache.lucene.analysis.fa.PersianStemFilter;
import org.apache.lucene.analysis.fi.FinnishLightStemFilter;
import org.apache.lucene.analysis.fr.FrenchLightStemFilter;
import org.apache.lucene.analysis.fr.FrenchMinimalStemFilter;
import org.apache.lucene.analysis.gl.GalicianMinimalStemFilter;
import org.apache.lucene.analysis.gl.GalicianStemFilter;
import org.apache.lucene.analysis.hi.HindiStemFilter;
import org.apache.lucene.analysis.hu.HungarianLightStemFilter;
import org.apache.lucene.analysis.id.IndonesianStemFilter;
import org.apache.lucene.analysis.it.ItalianLightStemFilter;
import org.apache.lucene.analysis.lv.LatvianStemFilter;
import org.apache.lucene.analysis.no.NorwegianLightStemFilter;
import org.apache.lucene.analysis.no.NorwegianMinimalStemFilter;
import org.apache.lucene.analysis.pt.PortugueseLightStemFilter;
import org.apache.lucene.analysis.pt.PortugueseMinimalStemFilter;
import org.apache.lucene.analysis.pt.PortugueseStemFilter;
import org.apache.lucene.analysis.ru.RussianLightStemFilter;
import org.apache.lucene.analysis.snowball.SnowballFilter;
import org.apache.lucene.analysis.sv.SwedishLightStemFilter;

/** Lucene's stemmers by name. */
final class Stemmers {
    /** Lucene's flag for this form of Norwegian, whose constant is not public. */
    private static final int NYNORSK = 2;

    private Stemmers() {}

    static UnaryOperator<TokenStream> of(Stemmer stemmer) {
        return switch (stemmer) {
            case ENGLISH, PORTER -> PorterStemFilter::new;
            case PORTER2 -> snowball("English");
            case LIGHT_ENGLISH -> KStemFilter::new;
            case MINIMAL_ENGLISH -> EnglishMinimalStemFilter::new;
            case POSSESSIVE_ENGLISH -> EnglishPossessiveFilter::new;
            case ARABIC -> ArabicStemFilter::new;
            case BRAZILIAN -> BrazilianStemFilter::new;
            case BULGARIAN -> BulgarianStemFilter::new;
            case CZECH -> CzechStemFilter::new;
            case GREEK -> GreekStemFilter::new;
            case HINDI -> HindiStemFilter::new;
            case INDONESIAN -> IndonesianStemFilter::new;
            case LIGHT_FINNISH -> FinnishLightStemFilter::new;
            case LIGHT_FRENCH -> FrenchLightStemFilter::new;
            case MINIMAL_FRENCH -> FrenchMinimalStemFilter::new;
            case LIGHT_GERMAN -> GermanLightStemFilter::new;
            case MINIMAL_GERMAN -> GermanMinimalStemFilter::new;
            case LIGHT_ITALIAN -> ItalianLightStemFilter::new;
            case LIGHT_PORTUGUESE -> PortugueseLightStemFilter::new;
            case LIGHT_RUSSIAN -> RussianLightStemFilter::new;
            case LIGHT_SPANISH -> SpanishLightStemFilter::new;
            case LIGHT_SWEDISH -> SwedishLightStemFilter::new;
            case ARMENIAN -> snowball("Armenian");
            case BASQUE -> snowball("Basque");
            case CATALAN -> snowball("Catalan");
            case DANISH -> snowball("Danish");
            case DUTCH -> snowball("Dutch");
            case ESTONIAN -> snowball("Estonian");
            case FINNISH -> snowball("Finnish");
            case FRENCH -> snowball("French");
            case GERMAN -> snowball("German");
            case HUNGARIAN -> snowball("Hungarian");
            case IRISH -> snowball("Irish");
            case ITALIAN -> snowball("Italian");
            case LITHUANIAN -> snowball("Lithuanian");
            case NORWEGIAN -> snowball("Norwegian");
            case PORTUGUESE -> snowball("Portuguese");
            case ROMANIAN -> snowball("Romanian");
            case RUSSIAN -> snowball("Russian");
            case SPANISH -> snowball("Spanish");
            case SWEDISH -> snowball("Swedish");
            case TURKISH -> snowball("Turkish");
            case BENGALI -> BengaliStemFilter::new;
            case GALICIAN -> GalicianStemFilter::new;
            case MINIMAL_GALICIAN -> GalicianMinimalStemFilter::new;
            case GERMAN2 -> snowball("German");
            case LATVIAN -> LatvianStemFilter::new;
            case LIGHT_HUNGARIAN -> HungarianLightStemFilter::new;
            case LIGHT_NORWEGIAN -> NorwegianLightStemFilter::new;
            case MINIMAL_NORWEGIAN -> NorwegianMinimalStemFilter::new;
            case LIGHT_NYNORSK -> tokens -> new NorwegianLightStemFilter(tokens, NYNORSK);
            case MINIMAL_NYNORSK -> tokens -> new NorwegianMinimalStemFilter(tokens, NYNORSK);
            case MINIMAL_PORTUGUESE -> PortugueseMinimalStemFilter::new;
            case PORTUGUESE_RSLP -> PortugueseStemFilter::new;
            case PERSIAN -> PersianStemFilter::new;
            case SORANI -> SoraniStemFilter::new;
        };
    }

    private static UnaryOperator<TokenStream> snowball(String language) {
        return tokens -> new SnowballFilter(tokens, language);
    }
}
