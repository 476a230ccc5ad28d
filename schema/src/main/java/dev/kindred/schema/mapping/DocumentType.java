package dev.kindred.schema.mapping;

import dev.kindred.proto.v1.Mapping;

/**
 * The mapping that one document is read against.
 *
 * @param name empty in an index without types
 */
record DocumentType(String name, Mapping mapping, MappedObject root, DynamicRules rules) {
    static DocumentType of(String name, Mapping mapping, NodeCompiler compiler) {
        if (mapping.hasMetaJson()) {
            Sources.checkObject(mapping.getMetaJsonBytes(), "[_meta]");
        }
        return new DocumentType(name, mapping, compiler.root(mapping), new DynamicRules(mapping, compiler));
    }
}
