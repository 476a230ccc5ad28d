package dev.kindred.soak;

import com.google.common.collect.LinkedListMultimap;
import com.google.common.collect.ListMultimap;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.assertj.core.api.SoftAssertions;

/**
 * The nodes' usage over a run. It rises and falls with commits and merges, and a leak raises its floor. The first third
 * is for warming up: a resource has levelled off if its floor in the last third is within an allowance of that in the
 * second. The verdict means little unless each third has several commits, which takes a quarter of an hour.
 */
final class Trends {
    private static final List<Resource> RESOURCES = List.of(
            new Resource("live heap, MB", Usage::heapMegabytes, 0.10, 2),
            new Resource("threads", Usage::threads, 0.05, 5),
            new Resource("open files", Usage::openFiles, 0.05, 5),
            new Resource("mapped files", Usage::mappedFiles, 0.25, 10),
            new Resource("disk, MB", Usage::diskMegabytes, 0.25, 3));

    private final ListMultimap<String, Usage> samples = LinkedListMultimap.create();

    /** The allowance is a share of the earlier floor plus a constant. */
    private record Resource(String name, ToDoubleFunction<Usage> amount, double share, double constant) {}

    void add(String node, Usage usage) {
        samples.put(node, usage);
    }

    /** The floors of the three thirds, and the highest sample. */
    String table() {
        StringBuilder table = new StringBuilder();
        for (Resource resource : RESOURCES) {
            for (String node : samples.keySet()) {
                table.append("%-14s %s %8.1f %8.1f %8.1f, at most %.1f%n"
                        .formatted(
                                resource.name(),
                                node,
                                floor(node, resource, 0),
                                floor(node, resource, 1),
                                floor(node, resource, 2),
                                samples.get(node).stream()
                                        .mapToDouble(resource.amount())
                                        .max()
                                        .orElseThrow()));
            }
        }
        return table.toString();
    }

    void assertLevel() {
        SoftAssertions all = new SoftAssertions();
        for (Resource resource : RESOURCES) {
            for (String node : samples.keySet()) {
                all.assertThat(floor(node, resource, 2))
                        .as("%s on %s", resource.name(), node)
                        .isLessThanOrEqualTo(floor(node, resource, 1) * (1 + resource.share()) + resource.constant());
            }
        }
        all.assertAll();
    }

    private double floor(String node, Resource resource, int third) {
        List<Usage> all = samples.get(node);
        return all.subList(third * all.size() / 3, (third + 1) * all.size() / 3).stream()
                .mapToDouble(resource.amount())
                .min()
                .orElseThrow();
    }
}
