/** The aggregations that read the results of others. They run only on the coordinator. */
@NullMarked
package dev.kindred.schema.aggregations.pipelines;

import org.jspecify.annotations.NullMarked;
