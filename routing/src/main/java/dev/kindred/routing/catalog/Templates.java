package dev.kindred.routing.catalog;

import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.Alias;
import dev.kindred.proto.v1.DeleteTemplateRequest;
import dev.kindred.proto.v1.ErrorCode;
import dev.kindred.proto.v1.IndexDefinition;
import dev.kindred.proto.v1.IndexSettings;
import dev.kindred.proto.v1.IndexTemplate;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.proto.v1.PutTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateRequest;
import dev.kindred.proto.v1.SimulateTemplateResponse;
import dev.kindred.proto.v1.TemplateKind;
import dev.kindred.schema.mapping.IndexSchema;
import dev.kindred.schema.mapping.Mappings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Decides changes to templates, and applies them to new indices. */
final class Templates {
    private static final int MAX_TEMPLATES = 1_000;
    private static final Comparator<IndexTemplate> BY_PRIORITY =
            Comparator.comparingLong(IndexTemplate::getPriority).thenComparing(IndexTemplate::getName);

    private Templates() {}

    static Catalog put(Catalog catalog, PutTemplateRequest request) {
        IndexTemplate template = request.getTemplate();
        IndexNames.checkTemplate(template.getName());
        IndexChanges.checkSize("the template [" + template.getName() + "]", template.getSerializedSize());
        List<IndexTemplate> templates = new ArrayList<>(catalog.templates());
        boolean replaced = templates.removeIf(other ->
                other.getKind() == template.getKind() && other.getName().equals(template.getName()));
        if (replaced && request.getCreateOnly()) {
            throw KindredException.illegalArgument("the template [" + template.getName() + "] already exists");
        }
        if (templates.size() >= MAX_TEMPLATES) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "a cluster may have at most " + MAX_TEMPLATES + " templates");
        }
        checkShape(template, templates);
        templates.add(template);
        templates.sort(Comparator.comparing(IndexTemplate::getName));
        templates.stream()
                .filter(other ->
                        other.equals(template) || other.getComposedOfList().contains(template.getName()))
                .forEach(affected -> checkDefinition(affected, templates));
        return catalog.edit(record -> record.clearTemplates().addAllTemplates(templates));
    }

    static Catalog delete(Catalog catalog, DeleteTemplateRequest request) {
        List<IndexTemplate> kept = new ArrayList<>(catalog.templates());
        boolean found = kept.removeIf(template ->
                template.getKind() == request.getKind() && Wildcards.matches(request.getName(), template.getName()));
        if (!found && !request.getName().equals("*")) {
            throw new KindredException(ErrorCode.TEMPLATE_NOT_FOUND, "no such template [" + request.getName() + "]");
        }
        kept.forEach(template -> layersOf(template, kept));
        return catalog.edit(record -> record.clearTemplates().addAllTemplates(kept));
    }

    /** The definition of a new index: the templates that apply to its name, under what the request gives. */
    static IndexDefinition shape(Catalog catalog, String index, IndexDefinition requested) {
        List<IndexDefinition> layers = new ArrayList<>();
        matching(catalog, TemplateKind.TEMPLATE_KIND_COMPOSABLE, index)
                .max(BY_PRIORITY)
                .ifPresentOrElse(
                        template -> layers.addAll(layersOf(template, catalog.templates())),
                        () -> matching(catalog, TemplateKind.TEMPLATE_KIND_LEGACY, index)
                                .sorted(BY_PRIORITY)
                                .forEachOrdered(template -> layers.add(template.getDefinition())));
        layers.add(requested);
        return stack(layers, index);
    }

    static SimulateTemplateResponse simulate(Catalog catalog, SimulateTemplateRequest request) {
        Optional<IndexTemplate> applied = request.hasIndex()
                ? matching(catalog, TemplateKind.TEMPLATE_KIND_COMPOSABLE, request.getIndex())
                        .max(BY_PRIORITY)
                : Optional.of(catalog.templates().stream()
                        .filter(template -> template.getKind() == TemplateKind.TEMPLATE_KIND_COMPOSABLE
                                && template.getName().equals(request.getTemplate()))
                        .findAny()
                        .orElseThrow(() -> KindredException.illegalArgument(
                                "there is no index template [" + request.getTemplate() + "] to simulate")));
        SimulateTemplateResponse.Builder response = SimulateTemplateResponse.newBuilder();
        applied.ifPresent(template -> {
            response.setDefinition(stack(
                    layersOf(template, catalog.templates()), request.hasIndex() ? request.getIndex() : "{index}"));
            catalog.templates().stream()
                    .filter(other -> !other.equals(template) && overlap(template, other))
                    .sorted(Comparator.comparing(other -> other.getKind() != TemplateKind.TEMPLATE_KIND_LEGACY))
                    .forEachOrdered(
                            other -> response.addOverlapping(other.toBuilder().clearDefinition()));
        });
        return response.build();
    }

    private static Stream<IndexTemplate> matching(Catalog catalog, TemplateKind kind, String index) {
        return catalog.templates().stream()
                .filter(template ->
                        template.getKind() == kind && Wildcards.matchesAny(template.getIndexPatternsList(), index));
    }

    private static List<IndexDefinition> layersOf(IndexTemplate template, List<IndexTemplate> all) {
        List<IndexDefinition> layers = new ArrayList<>();
        for (String name : template.getComposedOfList()) {
            layers.add(all.stream()
                    .filter(other -> other.getKind() == TemplateKind.TEMPLATE_KIND_COMPONENT
                            && other.getName().equals(name))
                    .findFirst()
                    .orElseThrow(() -> KindredException.illegalArgument(
                            "the template [" + template.getName() + "] needs the component template [" + name + "]"))
                    .getDefinition());
        }
        layers.add(template.getDefinition());
        return layers;
    }

    /** Later layers win. */
    private static IndexDefinition stack(List<IndexDefinition> layers, String index) {
        IndexSettings.Builder settings = IndexSettings.newBuilder();
        Mapping mapping = Mapping.getDefaultInstance();
        SortedMap<String, Alias> aliases = new TreeMap<>();
        for (IndexDefinition layer : layers) {
            SettingRules.overlay(settings, layer.getSettings());
            mapping = Mappings.overlay(mapping, layer.getMapping());
            for (Alias alias : layer.getAliasesList()) {
                String name = alias.getName().replace("{index}", index);
                aliases.put(name, alias.toBuilder().setName(name).build());
            }
        }
        return IndexDefinition.newBuilder()
                .setSettings(settings)
                .setMapping(mapping)
                .addAllAliases(aliases.values())
                .build();
    }

    private static void checkShape(IndexTemplate template, List<IndexTemplate> others) {
        String subject = "the template [" + template.getName() + "] ";
        boolean composable = template.getKind() == TemplateKind.TEMPLATE_KIND_COMPOSABLE;
        if (template.getKind() == TemplateKind.UNRECOGNIZED) {
            throw KindredException.unsupported("this kind of template");
        }
        if (template.getIndexPatternsList().isEmpty() != (template.getKind() == TemplateKind.TEMPLATE_KIND_COMPONENT)) {
            throw KindredException.illegalArgument(subject + "must have [index_patterns], unless it is a component");
        }
        if (!composable && template.getComposedOfCount() > 0) {
            throw KindredException.illegalArgument(subject + "is not composable, so it cannot have [composed_of]");
        }
        if (composable && template.getPriority() < 0) {
            throw KindredException.illegalArgument(subject + "must not have a negative [priority]");
        }
        for (IndexTemplate other : others) {
            if (composable
                    && other.getKind() == template.getKind()
                    && other.getPriority() == template.getPriority()
                    && overlap(template, other)) {
                throw KindredException.illegalArgument(subject + "and [" + other.getName()
                        + "] match the same names at the same priority; give one a different [priority]");
            }
        }
    }

    private static boolean overlap(IndexTemplate first, IndexTemplate second) {
        return first.getIndexPatternsList().stream()
                .anyMatch(
                        one -> second.getIndexPatternsList().stream().anyMatch(other -> Wildcards.overlap(one, other)));
    }

    /** Refuses now a template that could only fail later, when an index is created. */
    private static void checkDefinition(IndexTemplate template, List<IndexTemplate> all) {
        IndexDefinition definition = stack(layersOf(template, all), "index");
        SettingRules.check(definition.getSettings());
        definition.getAliasesList().forEach(alias -> IndexNames.checkAlias(alias.getName()));
        var unused =
                IndexSchema.of(definition.getMapping(), definition.getSettings().getAnalysis());
    }
}
