package dev.kindred.node.metrics;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import java.util.Locale;

/** One reading of the metrics. Each has a registry of its own, so the series of an index end when the index does. */
final class Scrape implements AutoCloseable {
    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);

    Scrape() {
        registry.config().meterFilter(new MeterFilter() {
            @Override
            public Meter.Id map(Meter.Id id) {
                return id.withName("kindred." + id.getName());
            }
        });
    }

    static double seconds(long nanos) {
        return nanos / 1e9;
    }

    static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    /** @param labels names and values, in turn */
    void gauge(String name, String help, Number value, String... labels) {
        Gauge.builder(name, () -> value).description(help).tags(labels).register(registry);
    }

    /** @param labels names and values, in turn */
    void counter(String name, String help, Number total, String... labels) {
        FunctionCounter.builder(name, registry, unused -> total.doubleValue())
                .description(help)
                .tags(labels)
                .register(registry);
    }

    /** Micrometer cannot take buckets that were counted elsewhere, so these go to the Prometheus registry beneath it. */
    void histogram(HistogramSnapshot.Builder histogram, String name, String help) {
        HistogramSnapshot snapshot =
                histogram.name("kindred_" + name.replace('.', '_')).help(help).build();
        registry.getPrometheusRegistry().register(() -> snapshot);
    }

    void add(MeterBinder binder) {
        binder.bindTo(registry);
    }

    String text() {
        return registry.scrape();
    }

    @Override
    public void close() {
        registry.close();
    }
}
