package dev.kindred.schema.mapping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.FieldTypes;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.NameList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceScannerTest {
    private static final IndexSchema FAMILY = IndexSchema.EMPTY.with(Mapping.newBuilder()
            .putProperties(
                    "kin",
                    FieldMapping.newBuilder()
                            .setType(FieldType.FIELD_TYPE_JOIN)
                            .putRelations("farm", names("field", "loan"))
                            .putAllowedFields("loan", names("sum", "bank.name"))
                            .build())
            .putProperties(
                    "acres",
                    FieldMapping.newBuilder()
                            .setType(FieldType.FIELD_TYPE_INTEGER)
                            .build())
            .build());

    @Test
    void findsTheFamilyAndKeepsPlainJsonAsItIs() {
        String json = "{\"acres\": 1.50, \"kin\": {\"parent\": 7, \"name\": \"field\"}}";
        assertThat(scan(FAMILY, json)).isEqualTo(new SourceScan(ByteString.copyFromUtf8(json), "field", "7"));
    }

    @Test
    void dropsAByteOrderMarkAndCommentsButNotWhatLooksLikeThemInStrings() {
        SourceScan scan = scan(FAMILY, "\uFEFF{/* \" */\"url\":\"http://a/*\\\"b*/\"// note\n}");
        assertThat(scan.source().toStringUtf8()).isEqualTo("{ \"url\":\"http://a/*\\\"b*/\" \n}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
            {"acres": 1, "acres": 2} ~ Duplicate field 'acres'
            {"acres": 1} {} ~ more text
            [1] ~ must be a JSON object
            {"acres": 1 /* ~ never closed
            {"_id": "1"} ~ metadata field
            {"a..b": 1} ~ blank
            {"acres.x": 1} ~ [acres] is not an object
            {"kin": "barn"} ~ unknown join name [barn]
            {"kin": "field"} ~ [parent] is missing
            {"kin": ["farm"]} ~ [kin]
            {"bank": {"city": "Oslo"}, "kin": {"name": "loan", "parent": "1"}} ~ [bank.city] is not allowed
            {"new": 1, "acres": "many"} ~ [acres] of type [integer]
            {"new": [1, 1.5]}                                                  ~ both whole numbers and [1.5]
            {"new": [{"a": 1}, {"a": "1.5"}]}                                  ~ both whole numbers and [1.5]
            {"new": [1, "one"]} ~ [new] of type [long]
            {"new": [1, {"a": 1}]} ~ its value is an object
            """)
    void refusesWithTheCauseAndSoAddsNoField(String json, String cause) {
        assertThatThrownBy(() -> scan(FAMILY, json))
                .isInstanceOf(KindredException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void partOfADocumentMayNameOnlyItsParent() {
        assertThat(new SourceScanner(FAMILY)
                        .scanPartial("", "", ByteString.copyFromUtf8("{\"kin\": {\"parent\": \"2\"}}"))
                        .parentId())
                .isEqualTo("2");
    }

    @Test
    void theFirstOfTwoConcurrentUpdatesWinsAndTheLoserAddsNothing() {
        String loser = "{\"size\": \"large\", \"colour\": \"red\"}";
        Mapping first = Mappings.addDynamic(
                FAMILY.mapping(), grow(FAMILY, "{\"size\": 3}").update());
        Mapping second = Mappings.addDynamic(first, grow(FAMILY, loser).update());

        assertThat(second).isEqualTo(first);
        assertThatThrownBy(() -> scan(FAMILY.with(second), loser)).hasMessageContaining("[size] of type [long]");
        assertThat(grow(FAMILY.with(second), "{\"size\": \"4\"}").update()).isEqualTo(Mapping.getDefaultInstance());
    }

    @Test
    void aNewFieldOfOneTypeTakesItsDefinitionFromAnother() {
        SourceScanner scanner = new SourceScanner(IndexSchema.EMPTY);
        scanner.scan("band", "", ByteString.copyFromUtf8("{\"year\": 1999}"));
        scanner.scan("song", "", ByteString.copyFromUtf8("{\"year\": \"2001\"}"));
        IndexSchema both = scanner.finish().schema();

        assertThat(both.mapping().getTypesOrThrow("song"))
                .isEqualTo(both.mapping().getTypesOrThrow("band"));
    }

    @Test
    void boundsTheNumberOfFields() {
        IndexSchema small = IndexSchema.of(FAMILY.mapping(), FAMILY.analysis(), 4);
        IndexSchema full = grow(small, "{\"name\": \"a text and its keyword\"}").schema();

        assertThatThrownBy(() -> scan(full, "{\"more\": 1}")).hasMessageContaining("Limit of total fields [4]");
    }

    @Test
    void boundsTheDepthOfObjects() {
        int depth = MappingLimits.MAX_DEPTH + 1;
        assertThat(grow(FAMILY, "{\"a\":".repeat(depth) + "1" + "}".repeat(depth))
                        .schema()
                        .fieldCount())
                .isEqualTo(FAMILY.fieldCount() + depth);
        assertThatThrownBy(() -> scan(FAMILY, "{\"a\":".repeat(depth + 1) + "1" + "}".repeat(depth + 1)))
                .hasMessageContaining("levels of objects");
        assertThatThrownBy(() -> scan(FAMILY, "{\"a\":" + "[".repeat(100_000))).hasMessageContaining("nesting depth");
    }

    @Test
    void laterDocumentsSeeTheFieldsOfEarlierOnesUnlessThoseFailed() {
        SourceScanner scanner = new SourceScanner(FAMILY);
        Consumer<String> write =
                json -> scanner.allOrNothing(() -> scanner.scan("", "", ByteString.copyFromUtf8(json)));

        write.accept("{\"size\": 1, \"barn\": {\"doors\": 2}}");
        assertThatThrownBy(() -> write.accept("{\"colour\": 1, \"size\": \"large\"}"))
                .hasMessageContaining("[size] of type [long]");
        write.accept("{\"size\": 1.5, \"colour\": true, \"barn\": {\"roof\": 1.5}}");

        assertThat(scanner.finish().schema().nodes())
                .map(node ->
                        node.path() + " " + FieldTypes.nameOf(node.definition().getType()))
                .containsExactly(
                        "acres integer",
                        "barn object",
                        "barn.doors long",
                        "barn.roof float",
                        "colour boolean",
                        "kin join",
                        "size long");
    }

    private static SourceScan scan(IndexSchema schema, String json) {
        return new SourceScanner(schema).scan("", "", ByteString.copyFromUtf8(json));
    }

    private static SourceScanner.Growth grow(IndexSchema schema, String json) {
        SourceScanner scanner = new SourceScanner(schema);
        scanner.scan("", "", ByteString.copyFromUtf8(json));
        return scanner.finish();
    }

    private static NameList names(String... names) {
        return NameList.newBuilder().addAllNames(List.of(names)).build();
    }
}
