package dev.kindred.engine.analysis;

import dev.kindred.proto.v1.CharFilterDefinition;
import dev.kindred.schema.analysis.RuleSyntax;
import java.io.IOException;
import java.io.Reader;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.CharFilter;
import org.apache.lucene.analysis.charfilter.HTMLStripCharFilter;
import org.apache.lucene.analysis.charfilter.MappingCharFilter;
import org.apache.lucene.analysis.charfilter.NormalizeCharMap;

/** Builds the filters that rewrite text before it is split. */
final class CharFilters {
    private CharFilters() {}

    static UnaryOperator<Reader> of(CharFilterDefinition definition) {
        return switch (definition.getKindCase()) {
            case HTML_STRIP -> {
                Set<String> keptTags = Set.copyOf(definition.getHtmlStrip().getEscapedTagsList());
                yield reader -> new HTMLStripCharFilter(reader, keptTags);
            }
            case MAPPING -> {
                NormalizeCharMap.Builder builder = new NormalizeCharMap.Builder();
                RuleSyntax.replacements(definition.getMapping()).forEach(builder::add);
                NormalizeCharMap replacements = builder.build();
                yield reader -> new Counted(new MappingCharFilter(replacements, reader));
            }
            case PATTERN_REPLACE -> {
                RegexReplacement replacement = RegexReplacement.of(definition.getPatternReplace());
                yield reader -> new Counted(replacement.filter(reader));
            }
            case KIND_NOT_SET -> throw new IllegalArgumentException("unchecked character filter");
        };
    }

    /** Replacements can lengthen a text, and multiply when they are stacked, so each is held to a size. */
    private static final class Counted extends CharFilter {
        private long chars;

        Counted(Reader input) {
            super(input);
        }

        @Override
        public int read(char[] buffer, int offset, int length) throws IOException {
            int read = input.read(buffer, offset, length);
            chars += read;
            if (chars > RegexReplacement.MAX_RESULT_CHARS) {
                throw RegexReplacement.tooLong();
            }
            return read;
        }

        @Override
        protected int correct(int offset) {
            return offset;
        }
    }
}
