package dev.kindred.engine.analysis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.analysis.tokenattributes.TermToBytesRefAttribute;
import org.junit.jupiter.api.Test;

class StandardTermsTest {
    private static final List<String> PIECES = List.of(
            "a",
            "Z",
            "q",
            "7",
            "0",
            "_",
            ".",
            ",",
            ";",
            ":",
            "'",
            "\"",
            "-",
            " ",
            " ",
            " ",
            "\n",
            "\t",
            "#",
            "*",
            "@",
            "\0",
            "É",
            "İ",
            "ß",
            "я",
            "א",
            "中",
            "カ",
            "ก",
            "\u0E31",
            "’",
            "\u0301",
            "\u200D",
            "\uFE0F",
            "\u20E3",
            "😀",
            "🇫",
            "\u00A0",
            "x".repeat(126),
            "9".repeat(253));

    @Test
    void makesTheTermsAndPositionsOfTheStandardAnalyzer() throws IOException {
        Random random = new Random(7);
        TokenStream reused = null;
        try (Analyzer standard = new StandardAnalyzer()) {
            for (int round = 0; round < 30_000; round++) {
                int choices = round % 2 == 0 ? PIECES.indexOf("É") : PIECES.size();
                String text = random.ints(random.nextInt(25), 0, choices)
                        .mapToObj(PIECES::get)
                        .collect(Collectors.joining());
                reused = StandardTerms.of(text, reused);
                assertThat(terms(reused)).as(text).isEqualTo(terms(standard.tokenStream("", text)));
            }
        }
    }

    private static List<String> terms(TokenStream tokens) throws IOException {
        try (tokens) {
            List<String> terms = new ArrayList<>();
            PositionIncrementAttribute increment = tokens.getAttribute(PositionIncrementAttribute.class);
            tokens.reset();
            while (tokens.incrementToken()) {
                terms.add(increment.getPositionIncrement()
                        + tokens.getAttribute(TermToBytesRefAttribute.class)
                                .getBytesRef()
                                .utf8ToString());
            }
            tokens.end();
            terms.add("end " + increment.getPositionIncrement());
            return terms;
        }
    }
}
