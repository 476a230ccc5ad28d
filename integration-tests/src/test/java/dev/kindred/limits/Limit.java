package dev.kindred.limits;

import static dev.kindred.limits.Call.list;
import static dev.kindred.limits.Call.nest;
import static dev.kindred.limits.Call.repeat;

import dev.kindred.testing.EmbeddedCluster;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A row of docs/limits.md: a request of a given size, the largest size that is served, and what the refusal of the next
 * one says.
 */
record Limit(String name, int most, String says, IntFunction<Call> request) {
    static final String SHOP = """
            {'mappings':{'properties':{'kin':{'type':'join','relations':{'shop':'offer'}},'tag':{'type':'keyword'},
            'text':{'type':'text'},'n':{'type':'long'},'raw':{'type':'object','enabled':false}}}}""";
    static final String STOCK = """
            {'index':{'_id':'s'}}
            {'kin':'shop','tag':'a','text':'w0','n':0}
            {'index':{'_id':'o'}}
            {'kin':{'name':'offer','parent':'s'},'tag':'b','n':1}
            """;

    /** Each text counts for a little more than its length. */
    private static final int TEXT_OVERHEAD_CHARS = 8;

    private static final String ALL = "{'match_all':{}}";
    private static final String TO_CHILD = "{'has_child':{'type':'offer','query':@}}";
    private static final String THERE_AND_BACK =
            TO_CHILD.replace("@", "{'has_parent':{'parent_type':'shop','query':@}}");

    @Override
    public String toString() {
        return name;
    }

    /** Those that the node enforces on both of its ports. */
    static List<Limit> ofBothPorts() {
        return Stream.of(documents(), definitions(), queries(), searches(), aggregations())
                .flatMap(List::stream)
                .toList();
    }

    /** Those that reading the dialect enforces. */
    static List<Limit> ofRest() {
        return List.of(
                new Limit(
                        "JSON depth",
                        200,
                        "nesting depth",
                        n -> Call.put("/written/_mapping", "{'_meta':" + nest(n - 1, "{'a':@}", "1") + "}")),
                new Limit(
                        "JSON tokens",
                        500_000,
                        "Token count",
                        n -> Call.post(
                                "/shop/_count",
                                "{'query':{'bool':{'must':[" + list(7, "{'ids':{'values':[" + list(65_000, "1") + "]}}")
                                        + ",{'ids':{'values':[" + list(n - 455_075, "1") + "]}}]}}}")),
                new Limit(
                        "bulk actions",
                        200_000,
                        "200000 actions",
                        n -> Call.post("/written/_bulk", repeat(n, "{'delete':{'_id':'gone'}}", "\n"))),
                new Limit(
                        "searches of a multi-search",
                        10_000,
                        "10000 searches",
                        n -> Call.post("/shop/_msearch", repeat(n, "{}\n{'size':0}", "\n"))),
                new Limit("id", 512, "too long", n -> Call.put("/written/_doc/" + "i".repeat(n), "{}")),
                new Limit(
                        "filter_path",
                        1_024,
                        "filter_path",
                        n -> Call.post("/shop/_count?filter_path=" + list(n, "a#"), "")));
    }

    private static List<Limit> documents() {
        return List.of(
                new Limit(
                        "document size",
                        16 << 20,
                        "bytes in a document",
                        n -> document("{'raw':'" + "x".repeat(n - 10) + "'}")),
                new Limit(
                        "document depth",
                        200,
                        "nesting depth",
                        n -> document("{'raw':" + nest(n - 1, "[@]", "1") + "}")),
                new Limit(
                        "nested objects", 10_000, "nested objects", n -> document("{'parts':[" + list(n, "{}") + "]}")),
                new Limit("indexed values", 500_000, "indexed values", n -> document("{'n':[" + list(n, "#") + "]}")),
                new Limit("term", 32_766, "32766 bytes", n -> document("{'tag':'" + "x".repeat(n) + "'}")),
                new Limit(
                        "parent's id",
                        512,
                        "parent's id",
                        n -> document("{'kin':{'name':'offer','parent':'" + "p".repeat(n) + "'}}")),
                new Limit(
                        "multi-get",
                        100_000,
                        "100000 documents",
                        n -> Call.post("/shop/_mget", "{'ids':[" + list(n, "'s'") + "]}")));
    }

    private static List<Limit> definitions() {
        return List.of(
                new Limit(
                        "dynamic fields",
                        1_000,
                        "total fields",
                        n -> Call.post(
                                "/" + EmbeddedCluster.uniqueName("wide") + "/_bulk",
                                repeat(n, "{'index':{}}\n{'f#':1}", "\n"))),
                new Limit("shards", 1_024, "1024", n -> template("'settings':{'number_of_shards':" + n + "}")),
                new Limit("replicas", 32, "32", n -> template("'settings':{'number_of_replicas':" + n + "}")),
                new Limit(
                        "object depth",
                        20,
                        "levels of objects",
                        n -> template("'mappings':" + nest(n + 1, "{'properties':{'a':@}}", "{'type':'long'}"))),
                new Limit("nested fields", 100, "nested fields", n -> properties(list(n, "'f#':{'type':'nested'}"))),
                new Limit(
                        "relations",
                        500,
                        "relations",
                        n -> properties("'kin':{'type':'join','relations':{'root':[" + list(n - 1, "'r#'") + "]}}")),
                new Limit(
                        "dynamic templates",
                        500,
                        "dynamic templates",
                        n -> template("'mappings':{'dynamic_templates':["
                                + list(n, "{'t#':{'match':'#*','mapping':{}}}") + "]}")),
                new Limit(
                        "analyzers",
                        200,
                        "analyzers",
                        n -> template(
                                "'settings':{'analysis':{'analyzer':{" + list(n, "'a#':{'type':'standard'}") + "}}}")),
                new Limit(
                        "blind paths of a pattern",
                        8,
                        "match nothing",
                        n -> template("'settings':{'analysis':{'analyzer':{'a':{'type':'pattern','pattern':'"
                                + "(|)".repeat(n) + "'}}}}")),
                new Limit(
                        "alias actions",
                        10_000,
                        "alias actions",
                        n -> Call.post(
                                "/_aliases",
                                "{'actions':[" + list(n, "{'add':{'index':'shop','alias':'store'}}") + "]}")),
                new Limit(
                        "tokens of _analyze",
                        10_000,
                        "10000",
                        n -> Call.post("/_analyze", "{'text':'" + "a ".repeat(n) + "'}")));
    }

    private static List<Limit> queries() {
        String topChildren = "{'top_children':{'type':'offer','query':" + ALL + ",'%s':%d}}";
        return List.of(
                new Limit("query depth", 40, "depth of queries", n -> query(nest(n - 1, "{'bool':{'must':@}}", ALL))),
                new Limit(
                        "join depth",
                        12,
                        "depth of joins",
                        n -> query(nest(n / 2, THERE_AND_BACK, nest(n % 2, TO_CHILD, ALL)))),
                new Limit(
                        "clauses",
                        1_024,
                        "too many clauses",
                        n -> query("{'bool':{'should':[" + list(n, "{'term':{'text':'w#'}}") + "]}}")),
                new Limit(
                        "queries",
                        16_384,
                        "number of queries",
                        n -> query("{'dis_max':{'queries':[" + list(n - 1, "{'match_none':{}}") + "]}}")),
                new Limit("terms", 65_536, "65536", n -> query("{'terms':{'tag':[" + list(n, "'t#'") + "]}}")),
                new Limit("ids", 65_536, "65536", n -> query("{'ids':{'values':[" + list(n, "'i#'") + "]}}")),
                new Limit(
                        "look-ups",
                        64,
                        "look-ups",
                        n -> query("{'bool':{'should':["
                                + list(n, "{'terms':{'tag':{'index':'shop','id':'s','path':'tag'}}}") + "]}}")),
                new Limit(
                        "query text",
                        1_000_000,
                        "characters",
                        n -> query("{'match':{'text':'" + " ".repeat(n - TEXT_OVERHEAD_CHARS) + "'}}")),
                new Limit(
                        "query string",
                        32_000,
                        "32000",
                        n -> query("{'query_string':{'default_field':'text','query':'w0" + " ".repeat(n - 2) + "'}}")),
                new Limit(
                        "functions",
                        1_024,
                        "functions",
                        n -> query("{'function_score':{'functions':[" + list(n, "{'weight':1}") + "]}}")),
                new Limit("wildcard", 1_000, "1000", n -> query("{'wildcard':{'tag':'" + "a".repeat(n - 1) + "*'}}")),
                new Limit("regexp size", 2_500, "too complex", n -> query("{'regexp':{'tag':'a{" + n + "}'}}")),
                new Limit("regexp work", 12, "too complex", n -> query("{'regexp':{'tag':'[ab]*a[ab]{" + n + "}'}}")),
                new Limit("fuzzy term", 255, "255", n -> query("{'fuzzy':{'tag':'" + "a".repeat(n) + "'}}")),
                new Limit("factor", 10_000, "[factor]", n -> query(topChildren.formatted("factor", n))),
                new Limit(
                        "incremental_factor",
                        10_000,
                        "[incremental_factor]",
                        n -> query(topChildren.formatted("incremental_factor", n))));
    }

    private static List<Limit> searches() {
        return List.of(
                new Limit("result window", 10_000, "max_result_window", n -> search("'size':" + n)),
                new Limit(
                        "inner hits",
                        100,
                        "max_inner_result_window",
                        n -> query(TO_CHILD.replace("@", ALL + ",'inner_hits':{'size':" + n + "}"))),
                new Limit("sort keys", 64, "64", n -> search("'sort':[" + list(n, "'n'") + "]")),
                new Limit("fields", 1_024, "1024", n -> search("'fields':[" + list(n, "'f#*'") + "]")),
                new Limit("_source paths", 4_096, "4096", n -> search("'_source':[" + list(n, "'f#'") + "]")),
                new Limit(
                        "indices_boost", 1_024, "1024", n -> search("'indices_boost':[" + list(n, "{'shop':2}") + "]")),
                new Limit(
                        "index names",
                        10_000,
                        "10000 indices",
                        n -> Call.post(
                                "/_aliases",
                                "{'actions':[{'add':{'alias':'store','indices':[" + list(n, "'shop'") + "]}}]}")),
                new Limit("keep-alive", 24, "24h", n -> Call.post("/shop/_search?scroll=" + n + "h", "")),
                new Limit(
                        "slices",
                        1_024,
                        "1024",
                        n -> Call.post("/shop/_search?scroll=1s", "{'slice':{'id':0,'max':" + n + "}}")),
                new Limit("family depth", 32, "[depth]", n -> new Call("GET", "/shop/_family/s?depth=" + n, "")),
                new Limit("family size", 10_000, "[size]", n -> new Call("GET", "/shop/_family/s?size=" + n, "")));
    }

    private static List<Limit> aggregations() {
        return List.of(
                new Limit(
                        "buckets",
                        65_535,
                        "too many buckets",
                        n -> search(
                                "'aggs':{'a':{'histogram':{'field':'n','interval':1,'extended_bounds':{'min':1,'max':"
                                        + (n - 1) + "}}}}")),
                new Limit(
                        "aggregation depth",
                        20,
                        "20 deep",
                        n -> search(nest(n, "'aggs':{'a':{'terms':{'field':'tag'},@}}", "'meta':{}"))),
                new Limit(
                        "aggregations",
                        2_000,
                        "2000 aggregations",
                        n -> search("'aggs':{" + list(n, "'a#':{'max':{'field':'n'}}") + "}")),
                new Limit(
                        "max_doc_count of rare_terms",
                        100,
                        "from 1 to 100",
                        n -> search("'aggs':{'a':{'rare_terms':{'field':'tag','max_doc_count':" + n + "}}}")),
                new Limit(
                        "ranges",
                        10_000,
                        "10000",
                        n -> search("'aggs':{'a':{'range':{'field':'n','ranges':[" + list(n, "{'to':#}") + "]}}}")),
                new Limit(
                        "filters",
                        1_024,
                        "1024",
                        n -> search("'aggs':{'a':{'filters':{'filters':[" + list(n, ALL) + "]}}}")),
                new Limit(
                        "percents",
                        1_000,
                        "1000",
                        n -> search("'aggs':{'a':{'percentiles':{'field':'n','percents':[" + list(n, "1.#1") + "]}}}")),
                new Limit(
                        "included terms",
                        65_536,
                        "65536",
                        n -> search("'aggs':{'a':{'terms':{'field':'tag','include':[" + list(n, "'t#'") + "]}}}")));
    }

    private static Call document(String source) {
        return Call.post("/written/_doc", source);
    }

    /** A template is checked like an index, and costs no shard. */
    private static Call template(String definition) {
        return Call.put("/_template/limit", "{'index_patterns':'none'," + definition + "}");
    }

    private static Call properties(String fields) {
        return template("'mappings':{'properties':{" + fields + "}}");
    }

    private static Call query(String query) {
        return search("'query':" + query);
    }

    private static Call search(String members) {
        return Call.post("/shop/_search", "{" + members + "}");
    }
}
