package dev.kindred.node.metrics;

import dev.kindred.proto.version.Build;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;

/** The process's memory, threads, files and processor time. */
final class JvmMetrics {
    private JvmMetrics() {}

    static void addTo(Scrape scrape) {
        scrape.gauge("version", "Always 1, with the version of Kindred as its label", 1, "version", Build.VERSION);
        scrape.add(new JvmMemoryMetrics());
        scrape.add(new JvmThreadMetrics());
        scrape.add(new FileDescriptorMetrics());
        scrape.add(new ProcessorMetrics());
        scrape.add(new UptimeMetrics());
        // Micrometer's binder for collections listens for them, and so would have to run from the start.
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            String[] labels = {"gc", collector.getName()};
            scrape.counter("jvm.gc.collections", "Garbage collections", collector.getCollectionCount(), labels);
            scrape.counter(
                    "jvm.gc.seconds", "Time in garbage collections", collector.getCollectionTime() / 1e3, labels);
        }
    }
}
