package dev.kindred.schema.source;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.protobuf.ByteString;
import dev.kindred.proto.v1.SourceFilter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceFiltersTest {
    private static final ByteString SOURCE =
            json("{'a':1.10,'ab':null,'o':{'x':1,'y':{'z':2}},'l':[{'x':1},{'y':2},3],'d.x':4,'e':{}}");

    private static ByteString json(String text) {
        return ByteString.copyFromUtf8(text.replace('\'', '"'));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        a       |         | {'a':1.10}
        a*      |         | {'a':1.10,'ab':null}
        o       | o.y     | {'o':{'x':1}}
        *.x     |         | {'o':{'x':1},'l':[{'x':1}],'d.x':4}
        d       |         | {'d.x':4}
        e       |         | {'e':{}}
        o.none  |         | {}
        l       | l.x     | {'l':[{'y':2},3]}
                | a*,l,d,*z | {'o':{'x':1,'y':{}},'e':{}}
        """)
    void keepsTheWantedPaths(@Nullable String includes, @Nullable String excludes, String expected) {
        SourceFilter filter = SourceFilter.newBuilder()
                .addAllIncludes(includes == null ? List.of() : Splitter.on(',').split(includes))
                .addAllExcludes(excludes == null ? List.of() : Splitter.on(',').split(excludes))
                .build();

        assertThat(SourceFilters.of(filter).apply(SOURCE).toStringUtf8())
                .isEqualTo(json(expected).toStringUtf8());
    }

    @Test
    void filtersAnInnerObjectByItsWholePath() {
        SourceFilters filters =
                SourceFilters.of(SourceFilter.newBuilder().addIncludes("o.x").build());

        assertThat(filters.apply(json("{'x':1,'y':2}"), "o")).isEqualTo(json("{'x':1}"));
    }

    @Test
    void findsValuesThroughArraysAndDottedKeys() {
        JsonNode source = SourceValues.parse(json("{'a':[{'b':[1,[2,null]]},{'b':3},7],'a.b':4,'ab':5}"));

        assertThat(SourceValues.at(source, "a.b")).extracting(JsonNode::asInt).containsExactly(1, 2, 3, 4);
    }
}
