package dev.kindred.engine.aggregations.metrics;

import dev.kindred.engine.aggregations.execution.Aggregator;
import dev.kindred.engine.aggregations.execution.Buckets;
import dev.kindred.engine.aggregations.execution.Workspace;
import dev.kindred.engine.aggregations.values.NumberCursor;
import dev.kindred.engine.aggregations.values.ValuesSource;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.internal.PartialAggregation;
import dev.kindred.proto.internal.PartialStats;
import dev.kindred.schema.aggregations.metrics.WeightedAvgSpec;
import dev.kindred.schema.values.Values;
import java.io.IOException;

/** The {@code weighted_avg} aggregation. Every value of a document has the document's weight. */
public final class WeightedAvgAggregator implements Aggregator {
    private final Workspace workspace;
    private final ValuesSource values;
    private final ValuesSource weights;

    public WeightedAvgAggregator(WeightedAvgSpec spec, Workspace workspace) {
        this.workspace = workspace;
        this.values = new ValuesSource(spec.values(workspace.fields()), workspace);
        this.weights = new ValuesSource(spec.weights(workspace.fields()), workspace);
    }

    @Override
    public Partials aggregate(Buckets owners) throws IOException {
        Sums sums = new Sums(owners.count(), workspace);
        Sums weightSums = new Sums(owners.count(), workspace);
        owners.visit(segment -> {
            NumberCursor numbers = values.openNumbers(segment);
            NumberCursor weight = weights.openNumbers(segment);
            return (doc, owner) -> {
                int count = numbers.load(doc);
                if (count == 0 || weight.load(doc) == 0) {
                    return;
                }
                if (weight.load(doc) > 1) {
                    throw KindredException.illegalArgument("a document has several values of "
                            + Values.quote(weights.name()) + ", so it has no one weight");
                }
                for (int i = 0; i < count; i++) {
                    sums.add(owner, numbers.number(i) * weight.number(0));
                    weightSums.add(owner, weight.number(0));
                }
            };
        });
        return owner -> PartialAggregation.newBuilder()
                .setStats(PartialStats.newBuilder().setSum(sums.of(owner)).setSumOfWeights(weightSums.of(owner)))
                .build();
    }
}
