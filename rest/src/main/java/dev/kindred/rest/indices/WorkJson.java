package dev.kindred.rest.indices;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.StorageStats;
import dev.kindred.proto.v1.WorkTally;
import dev.kindred.rest.json.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The sections of {@code _stats} that count work. They hold only the figures that are measured.
 *
 * @param groups patterns of the groups of searches to show
 */
record WorkJson(List<String> groups, boolean human) {
    static final List<String> METRICS = List.of("indexing", "get", "search", "merge", "refresh", "flush");

    /** Writes a section, summed over some copies or indices. */
    void write(JsonGenerator json, String metric, List<StorageStats> parts) throws IOException {
        json.writeObjectFieldStart(metric.equals("merge") ? "merges" : metric);
        switch (metric) {
            case "indexing" -> {
                writeSum(json, "index_total", "index_time", of("index", parts));
                json.writeNumberField(
                        "delete_total",
                        of("delete", parts).stream()
                                .mapToLong(WorkTally::getCount)
                                .sum());
            }
            case "get" -> writeSum(json, "total", "time", of(metric, parts));
            case "search" -> {
                writeSum(json, "query_total", "query_time", of("query", parts));
                writeGroups(json, parts);
            }
            default -> writeSum(json, "total", "total_time", of(metric, parts));
        }
        json.writeEndObject();
    }

    private void writeGroups(JsonGenerator json, List<StorageStats> parts) throws IOException {
        Map<String, List<WorkTally>> shown = new TreeMap<>();
        parts.forEach(part -> part.getQueryGroupsMap().forEach((group, tally) -> {
            if (groups.contains("_all") || Wildcards.matchesAny(groups, group)) {
                shown.computeIfAbsent(group, added -> new ArrayList<>()).add(tally);
            }
        }));
        if (shown.isEmpty()) {
            return;
        }
        json.writeObjectFieldStart("groups");
        for (Map.Entry<String, List<WorkTally>> group : shown.entrySet()) {
            json.writeObjectFieldStart(group.getKey());
            writeSum(json, "query_total", "query_time", group.getValue());
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private void writeSum(JsonGenerator json, String countName, String timeName, List<WorkTally> tallies)
            throws IOException {
        long millis = Duration.ofNanos(
                        tallies.stream().mapToLong(WorkTally::getNanos).sum())
                .toMillis();
        json.writeNumberField(
                countName, tallies.stream().mapToLong(WorkTally::getCount).sum());
        if (human) {
            json.writeStringField(timeName, Durations.format(millis));
        }
        json.writeNumberField(timeName + "_in_millis", millis);
    }

    private static List<WorkTally> of(String kind, List<StorageStats> parts) {
        return parts.stream()
                .map(part -> part.getWorkOrDefault(kind, WorkTally.getDefaultInstance()))
                .toList();
    }
}
