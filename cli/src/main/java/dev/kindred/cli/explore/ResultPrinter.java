package dev.kindred.cli.explore;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Strings;
import dev.kindred.cli.terminal.TerminalText;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Draws hits, families and aggregations for people. */
public final class ResultPrinter {
    private static final int MAX_LINE_CHARS = 110;
    private static final int MAX_VALUE_CHARS = 40;

    private ResultPrinter() {}

    /** A search's answer: a row for each hit with its inner hits below it, then the aggregations. */
    public static void printSearch(JsonNode answer, PrintWriter out) {
        JsonNode hits = answer.at("/hits/hits");
        boolean lowerBound = answer.at("/hits/total/relation").asText().equals("gte");
        out.println((lowerBound ? "At least " : "") + TerminalText.count(total(answer.path("hits")), "hit") + " in "
                + answer.path("took").asLong() + " ms");
        int idWidth = hits.valueStream().mapToInt(hit -> id(hit).length()).max().orElse(0);
        for (JsonNode hit : hits) {
            String score = hit.path("_score").isNumber()
                    ? String.format(Locale.ROOT, "%7.3f", hit.path("_score").asDouble())
                    : "      -";
            new Tree(
                            TerminalText.oneLine(
                                    Strings.padEnd(id(hit), idWidth, ' ') + " " + score + "  " + summary(hit),
                                    MAX_LINE_CHARS),
                            innerHits(hit))
                    .print(out);
        }
        aggregations(answer.path("aggregations")).forEach(tree -> tree.print(out));
    }

    static Tree family(JsonNode member) {
        return new Tree(
                line(member),
                member.path("children")
                        .propertyStream()
                        .map(relation -> group(relation.getKey(), relation.getValue(), ResultPrinter::family))
                        .toList());
    }

    private static List<Tree> innerHits(JsonNode hit) {
        return hit.path("inner_hits")
                .propertyStream()
                .map(named -> group(
                        named.getKey(),
                        named.getValue().path("hits"),
                        inner -> new Tree(line(inner), innerHits(inner))))
                .toList();
    }

    private static Tree group(String name, JsonNode hits, Function<JsonNode, Tree> draw) {
        List<Tree> members = hits.path("hits").valueStream().map(draw).collect(Collectors.toCollection(ArrayList::new));
        if (total(hits) > members.size()) {
            members.add(new Tree("and " + (total(hits) - members.size()) + " more"));
        }
        return new Tree(TerminalText.oneLine(name, MAX_VALUE_CHARS) + " (" + total(hits) + ")", members);
    }

    private static List<Tree> aggregations(JsonNode holder) {
        return holder.propertyStream()
                .filter(named -> named.getValue().isObject()
                        && !Set.of("key", "meta", "after_key").contains(named.getKey()))
                .map(named -> aggregation(named.getKey(), named.getValue()))
                .toList();
    }

    private static Tree aggregation(String name, JsonNode result) {
        JsonNode buckets = result.path("buckets");
        if (buckets.isArray()) {
            return new Tree(
                    TerminalText.oneLine(name, MAX_LINE_CHARS),
                    buckets.valueStream()
                            .map(bucket -> aggregation(
                                    plain(
                                            bucket.has("key_as_string")
                                                    ? bucket.get("key_as_string")
                                                    : bucket.path("key")),
                                    bucket))
                            .toList());
        }
        if (buckets.isObject()) {
            return new Tree(TerminalText.oneLine(name, MAX_LINE_CHARS), aggregations(buckets));
        }
        if (result.has("doc_count")) {
            return new Tree(
                    TerminalText.oneLine(name + ": " + result.get("doc_count"), MAX_LINE_CHARS), aggregations(result));
        }
        if (result.has("hits")) {
            return group(name, result.get("hits"), hit -> new Tree(line(hit)));
        }
        JsonNode value = result.has("value_as_string")
                ? result.get("value_as_string")
                : result.has("value") ? result.get("value") : result;
        return new Tree(TerminalText.oneLine(name + ": " + plain(value), MAX_LINE_CHARS));
    }

    private static long total(JsonNode hits) {
        JsonNode total = hits.path("total");
        return (total.isObject() ? total.path("value") : total).asLong();
    }

    private static String line(JsonNode hit) {
        return TerminalText.oneLine(id(hit) + "  " + summary(hit), MAX_LINE_CHARS);
    }

    private static String id(JsonNode hit) {
        return TerminalText.oneLine(hit.path("_id").asText(), MAX_VALUE_CHARS);
    }

    /** The source's fields on one line. The link to the parent is left out, since the drawing shows it. */
    private static String summary(JsonNode hit) {
        return hit.path("_source")
                .propertyStream()
                .filter(field ->
                        !(field.getValue().has("parent") && field.getValue().has("name")))
                .map(field -> field.getKey() + "=" + TerminalText.oneLine(plain(field.getValue()), MAX_VALUE_CHARS))
                .collect(Collectors.joining("  "));
    }

    private static String plain(JsonNode value) {
        return value.isTextual() ? value.asText() : value.toString();
    }
}
