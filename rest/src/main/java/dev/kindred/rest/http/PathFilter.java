package dev.kindred.rest.http;

import com.fasterxml.jackson.core.filter.TokenFilter;
import dev.kindred.proto.errors.KindredException;
import dev.kindred.proto.names.Wildcards;
import dev.kindred.proto.v1.ErrorCode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@code filter_path} parameter: keeps, or with a leading "-" drops, the parts of an answer that paths name. Each
 * instance stands for one place in the answer, and has what remains of the paths that lead there.
 */
final class PathFilter extends TokenFilter {
    private static final int MAX_STEPS = 1_024;
    private static final Pattern UNESCAPED_DOT = Pattern.compile("(?<!\\\\)\\.");

    /** Null once a path has matched, or if none was given. */
    private final @Nullable Set<Step> includes;

    private final Set<Step> excludes;

    /** A part of a path. Steps are equal only to themselves, which keeps sets of them cheap. */
    private static final class Step {
        static final Step END = new Step("", null);

        final String pattern;
        final @Nullable Step next;

        Step(String pattern, @Nullable Step next) {
            this.pattern = pattern;
            this.next = next;
        }
    }

    private PathFilter(@Nullable Set<Step> includes, Set<Step> excludes) {
        this.includes = includes;
        this.excludes = excludes;
    }

    static TokenFilter of(List<String> paths) {
        Set<Step> includes = new HashSet<>();
        Set<Step> excludes = new HashSet<>();
        int steps = 0;
        for (String path : paths) {
            boolean excluded = path.startsWith("-");
            Step first = Step.END;
            for (String pattern : UNESCAPED_DOT
                    .splitAsStream(excluded ? path.substring(1) : path)
                    .toList()
                    .reversed()) {
                first = new Step(pattern.replace("\\.", "."), first);
                steps++;
            }
            (excluded ? excludes : includes).add(first);
        }
        if (steps > MAX_STEPS) {
            throw new KindredException(
                    ErrorCode.LIMIT_EXCEEDED, "[filter_path] may have at most " + MAX_STEPS + " names");
        }
        return at(includes.isEmpty() ? null : includes, excludes);
    }

    @Override
    public @Nullable TokenFilter includeProperty(String name) {
        Set<Step> kept = includes == null ? null : below(includes, name);
        Set<Step> dropped = below(excludes, name);
        return dropped.contains(Step.END) || (kept != null && kept.isEmpty()) ? null : at(kept, dropped);
    }

    @Override
    protected boolean _includeScalar() {
        return includes == null;
    }

    private static TokenFilter at(@Nullable Set<Step> includes, Set<Step> excludes) {
        boolean whole = includes == null || includes.contains(Step.END);
        return whole && excludes.isEmpty() ? INCLUDE_ALL : new PathFilter(whole ? null : includes, excludes);
    }

    /** What remains of the paths that lead through a key. */
    private static Set<Step> below(Set<Step> paths, String key) {
        Set<Step> remaining = new HashSet<>();
        Set<Step> tried = new HashSet<>();
        for (Step path : paths) {
            for (Step step = path; step.next != null && tried.add(step); step = step.next) {
                if (step.pattern.equals("**") && step.next.next != null) {
                    remaining.add(step);
                    continue;
                }
                if (Wildcards.matches(step.pattern, key)) {
                    remaining.add(step.next);
                }
                break;
            }
        }
        return remaining;
    }
}
