package dev.kindred.benchmarks.race;

import java.util.List;
import java.util.Map;

/** A bar for each join, as SVG. */
final class Chart {
    private static final int WIDTH = 680;
    private static final int ROW_HEIGHT = 22;
    private static final int BARS_START = 198;
    private static final int LONGEST_BAR = 410;

    private Chart() {}

    /** @param ratios how many times faster than the peer each row is */
    static String of(Map<TimedSearch, Double> ratios) {
        List<Map.Entry<TimedSearch, Double>> rows = ratios.entrySet().stream()
                .sorted(Map.Entry.<TimedSearch, Double>comparingByValue().reversed())
                .toList();
        StringBuilder svg = new StringBuilder("""
                <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
                  <rect width="100%%" height="100%%" fill="#fff"/>
                """.formatted(WIDTH, (rows.size() + 1) * ROW_HEIGHT));
        int baseline = ROW_HEIGHT;
        for (Map.Entry<TimedSearch, Double> row : rows) {
            long length =
                    Math.round(LONGEST_BAR * row.getValue() / rows.getFirst().getValue());
            svg.append("""
                      <g transform="translate(%d %d)">
                        <text x="-8" text-anchor="end">%s</text>
                        <rect y="-12" width="%d" height="16" fill="#1d6f5c"/>
                        <text x="%d">%.1f×</text>
                      </g>
                    """.formatted(BARS_START, baseline, row.getKey().label, length, length + 6, row.getValue()));
            baseline += ROW_HEIGHT;
        }
        return svg.append("</svg>\n").toString();
    }
}
