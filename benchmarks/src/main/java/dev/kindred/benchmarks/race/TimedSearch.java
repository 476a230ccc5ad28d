package dev.kindred.benchmarks.race;

import dev.kindred.benchmarks.corpus.Site;
import java.util.random.RandomGenerator;

/** The searches that are timed. Their words and tags change from one request to the next. */
enum TimedSearch {
    CHILD_RARE("has_child rare"),
    CHILD_MEDIUM("has_child 1% max"),
    CHILD_COMMON("has_child 20% max"),
    CHILD_SUM("has_child 20% sum, min 2"),
    CHILD_AND_TAG("has_child 20% + rare tag"),
    TWO_LEVELS("has_child two levels"),
    INNER_HITS("has_child inner_hits"),
    PARENT_RARE("has_parent rare"),
    PARENT_SORTED("has_parent 5% sorted"),
    CHILDREN_AGGREGATION("children aggregation"),
    PARENT_AGGREGATION("parent aggregation"),
    AFTER_WRITE("write, refresh, has_child"),
    PARENT_ID("(control) parent_id"),
    MATCH_RARE("(control) match rare"),
    MATCH_COMMON("(control) match 20%");

    final String label;

    TimedSearch(String label) {
        this.label = label;
    }

    boolean isJoin() {
        return !label.startsWith("(");
    }

    String request(RandomGenerator random, Site site) {
        String rare = match("w" + random.nextInt(5_000, 30_000));
        String medium = match("w" + random.nextInt(150, 300));
        String common = match("w" + random.nextInt(5, 16));
        return switch (this) {
            case CHILD_RARE, AFTER_WRITE -> search(hasChild("answer", rare, "none", ""), "");
            case CHILD_MEDIUM -> search(hasChild("answer", medium, "max", ""), "");
            case CHILD_COMMON -> search(hasChild("answer", common, "max", ""), "");
            case CHILD_SUM -> search(hasChild("answer", common, "sum", ",\"min_children\":2"), "");
            case CHILD_AND_TAG ->
                search(
                        "{\"bool\":{\"filter\":" + tag(random.nextInt(1_000, 4_000)) + ",\"must\":"
                                + hasChild("answer", common, "max", "") + "}}",
                        "");
            case TWO_LEVELS -> search(hasChild("answer", hasChild("comment", medium, "max", ""), "max", ""), "");
            case INNER_HITS -> search(hasChild("answer", medium, "max", ",\"inner_hits\":{}"), "");
            case PARENT_RARE -> search(hasParent(tag(random.nextInt(1_000, 4_000))), "");
            case PARENT_SORTED -> search(hasParent(tag(random.nextInt(4, 10))), ",\"sort\":[{\"score\":\"desc\"}]");
            case CHILDREN_AGGREGATION -> search(tag(random.nextInt(20, 60)), """
                    ,"size":0,"aggs":{"t":{"terms":{"field":"tags"},"aggs":{"a":{"children":{"type":"answer"},"aggs":{"s":{"avg":{"field":"score"}}}}}}}""");
            case PARENT_AGGREGATION -> search(medium, """
                    ,"size":0,"aggs":{"q":{"parent":{"type":"answer"},"aggs":{"t":{"terms":{"field":"tags"}}}}}""");
            case PARENT_ID ->
                search(
                        "{\"parent_id\":{\"type\":\"answer\",\"id\":\""
                                + site.questionId(random.nextInt(site.questions())) + "\"}}",
                        "");
            case MATCH_RARE -> search(rare, "");
            case MATCH_COMMON -> search(common, "");
        };
    }

    static String search(String query, String more) {
        return "{\"query\":" + query + more + "}";
    }

    static String match(String word) {
        return "{\"match\":{\"body\":\"" + word + "\"}}";
    }

    static String hasChild(String type, String query, String scoreMode, String more) {
        return "{\"has_child\":{\"type\":\"" + type + "\",\"score_mode\":\"" + scoreMode + "\",\"query\":" + query
                + more + "}}";
    }

    /** Adds an answer to a question, and refreshes. */
    static void writeAndRefresh(Server server, String index, String question, String id) {
        server.send("PUT", "/" + index + "/_doc/" + id + "?refresh=true&routing=" + question, lateAnswer(question));
    }

    static String lateAnswer(String question) {
        return "{\"rel\":{\"name\":\"answer\",\"parent\":\"" + question + "\"},\"body\":\"late\"}";
    }

    private static String hasParent(String query) {
        return "{\"has_parent\":{\"parent_type\":\"question\",\"query\":" + query + "}}";
    }

    private static String tag(int rank) {
        return "{\"term\":{\"tags\":\"t" + rank + "\"}}";
    }
}
