package dev.kindred.client.schema;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the stored fields of classes, and those that method references name. Thread-safe. */
final class Properties {
    private final ObjectMapper json;
    private final Map<Class<?>, Step> byReference = new ConcurrentHashMap<>();

    private record Step(Class<?> owner, Property property) {}

    /** The way from a class to one of its fields, through embedded objects. */
    record Route(Class<?> owner, List<Property> steps) {
        String path() {
            return steps.stream().map(Property::name).collect(Collectors.joining("."));
        }
    }

    Properties(ObjectMapper json) {
        this.json = json;
    }

    List<Property> of(Class<?> type) {
        return Property.allOf(json.constructType(type), json);
    }

    Route route(Field<?> field) {
        if (field instanceof FieldNames.Inside<?> inside) {
            Route outer = route(inside.outer());
            Route inner = route(inside.inner());
            Property holder = outer.steps().get(outer.steps().size() - 1);
            if (!holder.valueType().isTypeOrSubTypeOf(inner.owner())) {
                throw new IllegalArgumentException(
                        holder + " does not hold a " + inner.owner().getSimpleName());
            }
            return new Route(
                    outer.owner(),
                    Stream.concat(outer.steps().stream(), inner.steps().stream())
                            .toList());
        }
        Step step = byReference.computeIfAbsent(field.getClass(), key -> find(FieldNames.accessorOf(field)));
        return new Route(step.owner(), List.of(step.property()));
    }

    private Step find(FieldNames.Accessor accessor) {
        return of(accessor.owner()).stream()
                .filter(property -> accessor.reads(property.member().getName()))
                .findFirst()
                .map(property -> new Step(accessor.owner(), property))
                .orElseThrow(() -> new IllegalArgumentException(accessor + " is not the accessor of a stored field"));
    }
}
