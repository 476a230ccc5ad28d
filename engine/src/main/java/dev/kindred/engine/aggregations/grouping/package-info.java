/** The aggregators that group documents by their values: terms, histograms and composite keys. */
@NullMarked
package dev.kindred.engine.aggregations.grouping;

import org.jspecify.annotations.NullMarked;
