package dev.kindred.schema.mapping;

import com.google.common.collect.Maps;
import dev.kindred.proto.v1.Mapping;
import dev.kindred.schema.values.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The checks that concern several fields at once. */
record SchemaCheck(Map<String, MappedNode> nodes, Map<String, DocumentType> types) {
    /** Gives the relations, which the checks have to work out anyway. */
    Relations run() {
        MappingLimits.check(nodes.size(), MappingLimits.MAX_FIELDS, "fields in an index");
        List<MappedField> joins = new ArrayList<>();
        int nestedFields = 0;
        for (MappedNode node : nodes.values()) {
            if (node instanceof MappedObject object && object.isNested()) {
                nestedFields++;
            } else if (node instanceof MappedField field && field.isJoin()) {
                joins.add(field);
            } else if (node instanceof MappedField field && field.isAlias()) {
                checkAlias(field);
            }
            node.definition().getCopyToList().forEach(target -> checkCopy(node, target));
        }
        MappingLimits.check(nestedFields, MappingLimits.MAX_NESTED_FIELDS, "nested fields in an index");
        return relationsOf(joins);
    }

    private Relations relationsOf(List<MappedField> joins) {
        Map<String, Mapping> mappings = Maps.transformValues(types, DocumentType::mapping);
        Relations ofTypes = types.isEmpty() ? Relations.NONE : Relations.ofTypes(mappings);
        if (joins.isEmpty()) {
            return ofTypes;
        }
        if (joins.size() > 1) {
            throw MappingNames.invalid("an index can have only one join field, but has "
                    + joins.stream().map(MappedField::path).sorted().toList());
        }
        if (types.size() > 1 || !ofTypes.isEmpty()) {
            throw MappingNames.invalid("an index with a join field can have only one type, and no [_parent]");
        }
        return Relations.ofJoin(joins.getFirst().path(), joins.getFirst().definition());
    }

    private void checkAlias(MappedNode alias) {
        String path = alias.definition().getPath();
        if (!(nodes.get(path) instanceof MappedField target) || target.isAlias()) {
            throw MappingNames.invalid("the [path] of the alias [" + alias.path()
                    + "] must be an existing field that is neither an object nor an alias, but is "
                    + Values.quote(path));
        }
        if (!target.nestedPath().equals(alias.nestedPath())) {
            throw MappingNames.invalid(
                    "the alias [" + alias.path() + "] must be in the same nested object as [" + path + "]");
        }
    }

    /** Each part of the target's path that exists must be able to take the copy. The rest is added dynamically. */
    private void checkCopy(MappedNode source, String target) {
        String path = "";
        for (String part : MappingNames.split(target)) {
            path = MappingNames.join(path, part);
            MappedNode node = nodes.get(path);
            if (node != null && !canCopy(source, node, path.equals(target))) {
                throw MappingNames.invalid(cannotCopy(source, target));
            }
        }
    }

    /** Whether a value can be copied through a node on the path of a target or, if it is the last, into it. */
    static boolean canCopy(MappedNode source, MappedNode node, boolean last) {
        boolean reachable =
                node.nestedPath().isEmpty() || (source.nestedPath() + ".").startsWith(node.nestedPath() + ".");
        return reachable
                && switch (node) {
                    case MappedObject object -> !last;
                    case MappedField field -> last && field.type().holdsValues();
                };
    }

    static String cannotCopy(MappedNode source, String target) {
        return "cannot copy [" + source.path() + "] to [" + target
                + "], which must be a plain field of the same nested object or of one that encloses it";
    }
}
