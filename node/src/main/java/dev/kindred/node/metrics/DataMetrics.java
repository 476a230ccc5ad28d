package dev.kindred.node.metrics;

import com.google.common.collect.Multimaps;
import dev.kindred.engine.budget.MemoryBudget;
import dev.kindred.node.membership.HostedCopies;
import dev.kindred.node.search.JoinTally;
import dev.kindred.node.search.SearchPool;
import dev.kindred.node.search.ShardSearchService;
import dev.kindred.proto.v1.CopyUsage;
import dev.kindred.routing.catalog.Catalog;
import java.util.Collection;
import java.util.function.ToLongFunction;

/** The metrics of the data role: the size of its copies, and the work of its searches. */
record DataMetrics(HostedCopies copies, ShardSearchService searches, MemoryBudget budget) {
    void addTo(Scrape scrape, Catalog catalog) {
        addSizes(scrape, catalog);
        addJoins(scrape, searches.joins());
        addLoad(scrape, searches.pool());
    }

    private void addSizes(Scrape scrape, Catalog catalog) {
        Multimaps.index(copies.usage(), CopyUsage::getIndexUuid)
                .asMap()
                .forEach((uuid, usage) -> catalog.findByUuid(uuid).ifPresent(index -> {
                    String[] labels = {"index", index.name()};
                    scrape.gauge(
                            "link.table.bytes",
                            "Heap held by link tables",
                            sum(usage, CopyUsage::getLinkTableBytes),
                            labels);
                    scrape.gauge(
                            "store.bytes",
                            "Size of the copies' Lucene files",
                            sum(usage, CopyUsage::getStoreBytes),
                            labels);
                    scrape.gauge("documents", "Documents in the copies", sum(usage, CopyUsage::getDocuments), labels);
                }));
    }

    private static void addJoins(Scrape scrape, JoinTally joins) {
        for (JoinTally.Total total : joins.totals()) {
            String[] labels = {"join", total.join(), "side", Scrape.label(total.side())};
            scrape.counter("join.runs", "Runs of a join on a shard", total.runs(), labels);
            scrape.counter(
                    "join.documents", "Documents that joins read for their inner queries", total.documents(), labels);
            scrape.counter(
                    "join.seconds", "Time in joins, with their inner queries", Scrape.seconds(total.nanos()), labels);
        }
        String help = "Rounds of top_children on a shard";
        scrape.counter("top.children.rounds", help, joins.firstRounds(), "round", "first");
        scrape.counter("top.children.rounds", help, joins.furtherRounds(), "round", "further");
    }

    private void addLoad(Scrape scrape, SearchPool pool) {
        scrape.gauge("search.running", "Shard searches that have a turn", pool.running());
        scrape.gauge("search.waiting", "Shard searches that wait for a turn", pool.waiting());
        scrape.gauge("search.pins", "Searchers held for searches, scrolls and points in time", searches.pinCount());
        scrape.gauge("search.memory.used.bytes", "Heap reserved by searches", budget.usedBytes());
        scrape.gauge("search.memory.limit.bytes", "Heap that searches may reserve", budget.limitBytes());
        String help = "Shard searches that found no room";
        scrape.counter("search.rejections", help, pool.rejections(), "reason", "queue");
        scrape.counter("search.rejections", help, budget.refusals(), "reason", "memory");
    }

    private static long sum(Collection<CopyUsage> usage, ToLongFunction<CopyUsage> part) {
        return usage.stream().mapToLong(part).sum();
    }
}
