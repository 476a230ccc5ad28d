package dev.kindred.commands;

import static dev.kindred.testing.Commands.runOnLone;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kindred.node.Network;
import dev.kindred.testing.Commands;
import dev.kindred.testing.EmbeddedCluster;
import dev.kindred.testing.Rest;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LoadTest {
    private static final String TABLE = """
            id,name,price,stock,listed,sold
            007,"Crème, brûlée",1234.5,12,2025-04-03,true
            8,Tea,2.25,1500,2025-04-23,false
            """;
    private static final String EXPECTED = """
            {"007": {"id": "007", "name": "Crème, brûlée", "price": 1234.5, "stock": 12, "listed": "2025-04-03", "sold": true},
             "8": {"id": "8", "name": "Tea", "price": 2.25, "stock": 1500, "listed": "2025-04-23", "sold": false}}""";

    private final Rest rest = EmbeddedCluster.lone().rest();
    private final String index = EmbeddedCluster.uniqueName("load");

    @TempDir
    Path folder;

    static Stream<Arguments> spellings() throws IOException {
        String german = """
                id;name;price;stock;listed;sold
                007;Crème, brûlée;1.234,50;12;03.04.2025;TRUE
                8;Tea;2,25;1.500;23.04.2025;FALSE
                """;
        String first = Rest.parse(EXPECTED).get("007").toString();
        String second = Rest.parse(EXPECTED).get("8").toString();
        ByteArrayOutputStream gzipped = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(gzipped)) {
            gzip.write(TABLE.getBytes(UTF_8));
        }
        return Stream.of(
                Arguments.argumentSet("gzip", gzipped.toByteArray()),
                Arguments.argumentSet("padded with NUL", (TABLE + "\0\0\0\0").getBytes(UTF_8)),
                Arguments.argumentSet(
                        "byte-order mark, CRLF, no final newline",
                        ("\uFEFF" + TABLE.strip().replace("\n", "\r\n")).getBytes(UTF_8)),
                Arguments.argumentSet(
                        "UTF-16 with tabs", TABLE.replaceAll(",(?! )", "\t").getBytes(StandardCharsets.UTF_16)),
                Arguments.argumentSet("UTF-16 with no mark", TABLE.getBytes(StandardCharsets.UTF_16LE)),
                Arguments.argumentSet(
                        "Windows-1252, semicolons, decimal commas",
                        ("sep=;\n" + german).getBytes(Charset.forName("windows-1252"))),
                Arguments.argumentSet(
                        "title, empty rows, header in capitals",
                        ("Stock, April,,,,\n\n"
                                        + TABLE.replace("id,name", "ID,Name").replace("true\n", "true\n,,,,,\n\n"))
                                .getBytes(UTF_8)),
                Arguments.argumentSet(
                        "title with commas and a date",
                        ("Stock, by hand, as of, today\nPrinted,,,,,2025-05-01\n" + TABLE).getBytes(UTF_8)),
                Arguments.argumentSet(
                        "two files joined",
                        TABLE.replace(
                                        "true\n",
                                        "true\n\uFEFF"
                                                + TABLE.lines().findFirst().orElseThrow() + "\n")
                                .getBytes(UTF_8)),
                Arguments.argumentSet(
                        "American",
                        TABLE.replace("2025-04-03", "4/3/2025")
                                .replace("2025-04-23", "4/23/2025")
                                .replace("1500", "\"1,500\"")
                                .getBytes(UTF_8)),
                Arguments.argumentSet("JSON Lines", (first + "\r\n\r\n" + second).getBytes(UTF_8)),
                Arguments.argumentSet(
                        "JSON array",
                        ("// stock\n[\n" + first + ",\n" + second + "]").getBytes(StandardCharsets.UTF_16)));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void everySpellingGivesTheSameDocuments(byte[] file) throws IOException {
        assertThat(runOnLone("load", index, Files.write(folder.resolve("stock"), file), "--id", "id")
                        .ok())
                .contains("Loaded 2 documents");
        assertThat(documents()).isEqualTo(Rest.parse(EXPECTED));
    }

    @Test
    void anAmbiguousValueStopsTheLoadAndNamesTheFlag() throws IOException {
        Path table = write("id;day;weight\n1;03/04/2025;1,250\n");
        assertThat(runOnLone("load", index, table, "--id", "id", "--decimal", "comma")
                        .failed())
                .contains("[03/04/2025] on line 2", "--date-order");
        assertThat(runOnLone("load", index, table, "--id", "id", "--date-order", "mdy")
                        .failed())
                .contains("[1,250] on line 2", "--decimal");
        assertThat(documents()).isEmpty();
        runOnLone("load", index, table, "--id", "id", "--date-order", "mdy", "--decimal", "comma")
                .ok();
        assertThat(documents().get("1"))
                .isEqualTo(Rest.parse("{\"id\": \"1\", \"day\": \"2025-03-04\", \"weight\": 1.25}"));
    }

    static Stream<Arguments> doubts() {
        return Stream.of(
                Arguments.of(
                        "id,n\na,1\nb,2\nTotal,3\nSource: us,\n",
                        "[Total] on line 4",
                        List.of("--summary-rows", "skip"),
                        "{'a': {'id': 'a', 'n': 1}, 'b': {'id': 'b', 'n': 2}}"),
                Arguments.of(
                        "id,n\nTotal,1924\n",
                        "[Total] on line 2",
                        List.of("--summary-rows", "load"),
                        "{'Total': {'id': 'Total', 'n': 1924}}"),
                Arguments.of(
                        "id,n\na,1\nb,n/a\n",
                        "[n/a] on line 3",
                        List.of("--missing", "n/a"),
                        "{'a': {'id': 'a', 'n': 1}, 'b': {'id': 'b'}}"),
                Arguments.of(
                        "id,n\na,-\nb,2025-04-03\n",
                        "[-] on line 2 is not a date",
                        List.of("--text", "N"),
                        "{'a': {'id': 'a', 'n': '-'}, 'b': {'id': 'b', 'n': '2025-04-03'}}"),
                Arguments.of(
                        "id,n\na,1\nb,(2)\n",
                        "[(2)] on line 3",
                        List.of("--text", "n"),
                        "{'a': {'id': 'a', 'n': '1'}, 'b': {'id': 'b', 'n': '(2)'}}"),
                Arguments.of(
                        "id,n\na,\"1,250\"\n",
                        "[1,250] on line 2",
                        List.of("--decimal", "point"),
                        "{'a': {'id': 'a', 'n': 1250}}"),
                Arguments.of(
                        "id,7\na,1\n",
                        "has the value [7]",
                        List.of("--header-line", "1"),
                        "{'a': {'id': 'a', '7': 1}}"),
                Arguments.of(
                        "id\tn\na\t\"Al\" B\n",
                        "line 2 opens a quote",
                        List.of("--no-quotes"),
                        "{'a': {'id': 'a', 'n': '\\'Al\\' B'}}"));
    }

    @ParameterizedTest
    @MethodSource("doubts")
    void aDoubtStopsTheLoadUntilAFlagSettlesIt(String table, String cause, List<String> flag, String expected)
            throws IOException {
        List<Object> load = new ArrayList<>(List.of("load", index, write(table), "--id", "id"));
        rest.ok("PUT", "/" + index);
        assertThat(runOnLone(load.toArray()).failed()).contains(cause, flag.getFirst());
        assertThat(documents()).isEmpty();

        load.addAll(flag);
        runOnLone(load.toArray()).ok();
        assertThat(documents()).isEqualTo(Rest.parse(expected.replace('\'', '"')));
    }

    @Test
    void textThatOnlyResemblesADoubtIsLoaded() throws IOException {
        runOnLone("load", index, write("_id,title,house,2024\na,1984,12,1\nb,Total Recall,12a,2\nTotal,Dune,7,3\n"))
                .ok();
        assertThat(documents().get("a")).isEqualTo(Rest.parse("{\"title\": \"1984\", \"house\": \"12\", \"2024\": 1}"));
    }

    @Test
    void aWholeNumberDoesNotCutTheFractionsAfterIt() throws IOException {
        runOnLone("load", index, write("{\"offer\": {\"price\": 2}}\n{\"offer\": {\"price\": 2.75}}\n"))
                .ok();
        assertThat(rest.search(index, "{\"aggs\": {\"all\": {\"sum\": {\"field\": \"offer.price\"}}}}")
                        .at("/aggregations/all/value")
                        .asDouble())
                .isEqualTo(4.75);
    }

    @Test
    void aPlaceholderDoesNotMakeTheNumbersAfterItText() throws IOException {
        var file = write("{\"price\": \"n/a\"}\n{\"price\": 2}\n");
        assertThat(runOnLone("load", index, file).failed()).contains("line 1: [n/a]", "[price]", "--definition");
        assertThat(documents()).isEmpty();

        rest.ok("PUT", "/" + index + "/_mapping", "{\"properties\": {\"price\": {\"type\": \"keyword\"}}}");
        runOnLone("load", index, file).ok();
        assertThat(documents()).hasSize(2);
    }

    @Test
    void aSpreadsheetsCountOfDaysIsNoDate() throws IOException {
        rest.ok("PUT", "/" + index, "{\"mappings\": {\"properties\": {\"day\": {\"type\": \"date\"}}}}");
        assertThat(runOnLone("load", index, write("_id,day\na,45750\nb,1743638400000\n"))
                        .failed())
                .contains("line 2: [45750]");
        assertThat(documents().fieldNames()).toIterable().containsExactly("b");
    }

    @Test
    void codesStayText() throws IOException {
        runOnLone("load", index, write("_id,zip,phone\na,01234,+4412345678\nb,99999,+4499999999\n"))
                .ok();
        assertThat(documents().get("b")).isEqualTo(Rest.parse("{\"zip\": \"99999\", \"phone\": \"+4499999999\"}"));
    }

    @Test
    void rejectedRowsAreListedByLineAndTheRestAreLoaded() throws IOException {
        Path definition = write("{\"mappings\": {\"properties\": {\"Count\": {\"type\": \"byte\"}}}}");
        Path table = write("id,count,note\n1,5,\"two\nlines\"\n2,many,x\n3,500,x\n,1,x\n5,1,x,y\n6,1.5,x\n7,7,x\n8,1");
        assertThat(runOnLone("load", index, table, "--id", "id", "--definition", definition)
                        .failed())
                .contains(
                        "line 4: [many]",
                        "line 5: ",
                        "line 6: there is no value for [id]",
                        "line 7: the row has 4 cells",
                        "line 8: [1.5]",
                        "line 10: the row has 2 cells");
        assertThat(documents().fieldNames()).toIterable().containsExactlyInAnyOrder("1", "7");
        assertThat(documents().at("/7/Count").isInt()).isTrue();
    }

    @Test
    void aBrokenBulkLineFailsAlone() throws IOException {
        Path bulk = write("""
                POST /_bulk
                {"index":{"_index":"old","_id":"1"}}
                {"a":1}
                {"index":{"_id":"2"}}
                {"a":
                // gone
                {"delete":{"_id":"9"}}
                {"create":{"_id":"3"}}
                {"a":3}""");
        assertThat(runOnLone("load", index, bulk).failed())
                .contains("line 1: ", "line 5: ", "names the index [old]")
                .doesNotContain("line 6");
        assertThat(documents()).isEqualTo(Rest.parse("{\"1\": {\"a\": 1}, \"3\": {\"a\": 3}}"));
    }

    @Test
    void threeTablesBecomeAFamily() throws IOException {
        rest.ok("PUT", "/" + index, "{\"settings\": {\"number_of_shards\": 3}}");
        runOnLone("load", index, write("id,name\nl1,North\nl2,South\n"), "--id", "id", "--relation", "league")
                .ok();
        runOnLone(
                        "load",
                        index,
                        write("id,of,name\nt1,l1,Rovers\nt2,l2,United\n"),
                        "--id",
                        "id",
                        "--relation",
                        "team",
                        "--parent",
                        "of")
                .ok();
        runOnLone(
                        "load",
                        index,
                        write("id,of,name\np1,t2,Ada\np2,t1,Bo\n"),
                        "--id",
                        "id",
                        "--relation",
                        "player",
                        "--parent",
                        "of")
                .ok();

        assertThat(runOnLone("search", index, """
                {"_source": ["name"], "query": {"has_child": {"type": "team", "query": {"has_child": {"type": "player", "query": {"match": {"name": "ada"}}}}}}}""").ok()).startsWith("1 hit").contains("l2   1.000  name=South");
        assertThat(runOnLone("family", index, "l1").ok()).isEqualToNormalizingNewlines("""
                l1  id=l1  name=North  relation=league
                └─ team (1)
                   └─ t1  id=t1  of=l1  name=Rovers
                      └─ player (1)
                         └─ p2  id=p2  of=t1  name=Bo
                """);
        runOnLone("check", index).ok();
        runOnLone("load", index, write("id,of\nt9,l9\n"), "--id", "id", "--relation", "team", "--parent", "of")
                .ok();
        assertThat(runOnLone("check", index)).satisfies(check -> {
            assertThat(check.exitCode()).isOne();
            assertThat(check.out()).containsPattern("orphans +1  t9");
        });
    }

    @Test
    void tablesThatShareIdsDoNotReplaceEachOther() throws IOException {
        Path leagues = write("id,name\n1,North\n");
        Path teams = write("id,league_id\n1,1\n");
        runOnLone("load", index, leagues, "--id", "id", "--relation", "league").ok();
        assertThat(runOnLone("load", index, teams, "--id", "id", "--relation", "team", "--parent", "league_id")
                        .failed())
                .contains("line 2", "--prefix-ids");
        assertThat(documents().at("/1/name").asText()).isEqualTo("North");

        rest.ok("DELETE", "/" + index);
        runOnLone("load", index, leagues, "--id", "id", "--relation", "league", "--prefix-ids")
                .ok();
        runOnLone("load", index, teams, "--id", "id", "--relation", "team", "--parent", "league_id", "--prefix-ids")
                .ok();
        runOnLone(
                        "load",
                        index,
                        write("id,team_id\n1,1\n"),
                        "--id",
                        "id",
                        "--relation",
                        "player",
                        "--parent",
                        "team_id",
                        "--prefix-ids")
                .ok();
        assertThat(documents().at("/player:1/relation/parent").asText()).isEqualTo("team:1");
    }

    @Test
    void importRepairsMisroutedChildren() {
        rest.ok("PUT", "/" + index, """
                {"settings": {"number_of_shards": 5, "join.allow_misrouted": true},
                 "mappings": {"properties": {"kin": {"type": "join", "relations": {"a": "b", "b": "c"}}}}}""");
        rest.ok("POST", "/" + index + "/_bulk?refresh=true", """
                {"index":{"_id":"c1","routing":"league-7"}}
                {"kin":{"name":"c","parent":"league-7"},"exact":0.10000000000000000001}
                {"index":{"_id":"league-7","routing":"1"}}
                {"kin":{"name":"b","parent":"1"}}
                {"index":{"_id":"1"}}
                {"kin":"a"}
                """);
        Commands.Result copied = runOnLone("import", rest.url() + "/" + index, "--as", index + "-copy");
        assertThat(copied.ok()).contains("Loaded 3 documents", "Repaired 1 misrouted child");
        assertThat(copied.err())
                .contains(
                        "Settings are not copied: [join.allow_misrouted]",
                        "document [c1]: misrouted by [league-7], now routed by [1]");
        assertThat(rest.call("GET", "/" + index + "-copy/_doc/c1").text()).contains("0.10000000000000000001");
        runOnLone("check", index + "-copy").ok();
    }

    @Test
    void importSuggestsMovingOnRoutingOnlyIfAnIdIsOnTwoShards() {
        rest.ok("PUT", "/" + index, """
                {"settings": {"number_of_shards": 5},
                 "mappings": {"properties": {"kin": {"type": "join", "relations": {"a": "b"}}}}}""");
        rest.ok("PUT", "/" + index + "/_doc/x?routing=1&refresh", "{\"kin\": {\"name\": \"b\", \"parent\": \"1\"}}");
        assertThat(runOnLone("import", rest.url() + "/" + index, "--as", index + "-one")
                        .ok())
                .doesNotContain("move_on_routing");
        rest.ok(
                "PUT",
                "/" + index + "/_doc/x?routing=league-7&refresh",
                "{\"kin\": {\"name\": \"b\", \"parent\": \"league-7\"}}");
        assertThat(runOnLone("import", rest.url() + "/" + index, "--as", index + "-two")
                        .ok())
                .contains("1 id on more than one shard", "move_on_routing");
    }

    @Test
    void mistakesAreReportedInASentence() throws IOException {
        assertThat(runOnLone("load", index, folder.resolve("none.csv")).failed())
                .contains("no such file");
        assertThat(runOnLone("load", index, write("a,b\n1,2\n"), "--id", "c").failed())
                .contains("there is no column [c]");
        assertThat(runOnLone("load", index, write("a,b\n1,\"2\n")).failed()).contains("line 2", "quote");
        assertThat(runOnLone(
                                "load",
                                index,
                                Files.write(
                                        folder.resolve("ru"),
                                        "a,b\n1,Москва\n".getBytes(Charset.forName("windows-1251"))))
                        .failed())
                .contains("line 2", "--encoding");
        assertThat(runOnLone("load", index, write("{\"a\": NaN}")).failed())
                .contains("line 1", "NaN")
                .doesNotContain("Feature");
        assertThat(runOnLone("load", index, write("{}"), "--no-quotes").failed())
                .contains("--no-quotes is for tables");
        assertThat(runOnLone("family", index, "nobody").failed()).contains("[nobody] is missing");
        assertThat(runOnLone("search", "none").failed()).contains("no such index [none]");
        assertThat(Commands.run(
                                "search",
                                "none",
                                "--server",
                                Network.freeLoopbackPorts().grpcAddress())
                        .failed())
                .contains("no node answers");
    }

    private Path write(String text) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "input", null), text);
    }

    private JsonNode documents() {
        ObjectNode byId = Rest.JSON.createObjectNode();
        rest.search(index, "{}")
                .at("/hits/hits")
                .forEach(hit -> byId.set(hit.get("_id").asText(), hit.get("_source")));
        return byId;
    }
}
