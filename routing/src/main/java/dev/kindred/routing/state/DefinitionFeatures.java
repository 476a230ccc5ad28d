package dev.kindred.routing.state;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.kindred.proto.internal.CatalogChange;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.Analysis;
import dev.kindred.proto.v1.CreateIndexRequest;
import dev.kindred.proto.v1.FieldMapping;
import dev.kindred.proto.v1.FieldType;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexSelector;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.SourceFilter;
import dev.kindred.proto.v1.TokenFilterDefinition;
import dev.kindred.routing.catalog.SettingHints;
import dev.kindred.schema.analysis.Stemmer;
import dev.kindred.schema.requests.MessageTree;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Finds the settings and options in a definition that the first release does not know. Their fields are numbered from
 * {@link #FIRST_LATER_FIELD}, so adding one needs no line here.
 */
public final class DefinitionFeatures {
    private static final int FIRST_LATER_FIELD = 100;

    private DefinitionFeatures() {}

    /** The feature level that a binary needs to read a definition, or a message that holds some. */
    public static int levelOf(Message message) {
        return firstLaterOption(message).isPresent() ? Feature.DEFINITION_OPTIONS.level() : FeatureLevels.INITIAL;
    }

    /**
     * A change as a cluster at a level can take it: without the hints and restated defaults that it cannot keep. An older master would store
     * or ignore the fields that it does not know, so the coordinator must refuse the others.
     */
    public static CatalogChange fit(CatalogChange change, int clusterLevel) {
        if (Feature.DEFINITION_OPTIONS.isEnabledAt(clusterLevel)) {
            return change;
        }
        CatalogChange fitted = (CatalogChange) rewrite(change, DefinitionFeatures::withoutHints);
        require(fitted, clusterLevel);
        return fitted;
    }

    static void require(Message message, int clusterLevel) {
        firstLaterOption(message)
                .ifPresent(option -> Feature.DEFINITION_OPTIONS.require(clusterLevel, "[" + option + "]"));
    }

    private static Message withoutHints(Message message) {
        return switch (message) {
            case IndexSettings settings -> {
                SettingHints.check(settings.getHintsMap());
                IndexSettings.Builder plain = settings.toBuilder().clearHints();
                settings.getAllFields().forEach((field, value) -> {
                    if (field.getNumber() >= FIRST_LATER_FIELD && (value.equals(false) || value.equals("default"))) {
                        plain.clearField(field);
                    }
                });
                yield plain.build();
            }
            case Alias alias
            when !alias.getIsHidden() -> alias.toBuilder().clearIsHidden().build();
            case Mapping mapping
            when mapping.getSource().equals(SourceFilter.getDefaultInstance()) ->
                mapping.toBuilder().clearSource().build();
            // No index is closed or hidden yet.
            case IndexSelector selector
            when selector.getExpand().getOpen() ->
                selector.toBuilder().clearExpand().build();
            case CreateIndexRequest create ->
                create.toBuilder().clearProvidedName().build();
            default -> message;
        };
    }

    private static Optional<String> firstLaterOption(Message root) {
        List<String> found = new ArrayList<>();
        var unused = rewrite(root, message -> {
            if (message.getDescriptorForType()
                    .getFile()
                    .getName()
                    .matches(".*/(mapping|indices|common|catalog)\\.proto")) {
                message.getAllFields().keySet().stream()
                        .filter(field -> field.getNumber() >= FIRST_LATER_FIELD)
                        .forEach(field -> found.add(field.getName()));
            }
            found.addAll(laterNames(message));
            return message;
        });
        return found.stream().findFirst();
    }

    /** The built-in analyzers, filters and stemmers, and the uses of old options, that a message names, and that came later. */
    private static List<String> laterNames(Message message) {
        if (message instanceof TokenFilterDefinition.Stemmer stemmer) {
            return Stemmer.of(stemmer).isLaterAddition() ? List.of(stemmer.getLanguage()) : List.of();
        }
        if (message instanceof FieldMapping field
                && field.getType() == FieldType.FIELD_TYPE_BINARY
                && field.getDocValues()) {
            return List.of("doc_values");
        }
        if (!(message instanceof IndexDefinition definition)) {
            return List.of();
        }
        Analysis analysis = definition.getSettings().getAnalysis();
        List<String> filters = new ArrayList<>();
        analysis.getAnalyzersMap()
                .values()
                .forEach(analyzer -> filters.addAll(analyzer.getCustom().getFilterList()));
        analysis.getNormalizersMap().values().forEach(normalizer -> filters.addAll(normalizer.getFilterList()));
        List<String> names = new ArrayList<>();
        for (String name : filters) {
            FieldDescriptor kind = TokenFilterDefinition.getDescriptor().findFieldByName(name);
            if (!analysis.containsTokenFilters(name) && kind != null && kind.getNumber() >= FIRST_LATER_FIELD) {
                names.add(name);
            }
        }
        var unused = MessageTree.rewrite(definition.getMapping(), part -> {
            if (part instanceof FieldMapping field
                    && !analysis.containsAnalyzers("fingerprint")
                    && List.of(field.getAnalyzer(), field.getSearchAnalyzer(), field.getSearchQuoteAnalyzer())
                            .contains("fingerprint")) {
                names.add("fingerprint");
            }
            return part;
        });
        return names;
    }

    /** Passes every message through a change, innermost first. */
    private static Message rewrite(Message message, UnaryOperator<Message> change) {
        Message.Builder result = message.toBuilder();
        message.getAllFields().forEach((field, value) -> {
            if (value instanceof Message inner) {
                result.setField(field, rewrite(inner, change));
            } else if (value instanceof List<?> items && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
                result.setField(
                        field,
                        items.stream()
                                .map(item -> rewrite((Message) item, change))
                                .toList());
            }
        });
        return change.apply(result.build());
    }
}
