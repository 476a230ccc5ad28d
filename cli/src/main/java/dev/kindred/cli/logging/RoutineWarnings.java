package dev.kindred.cli.logging;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Counts the warnings that Ratis gives at every start, stop and change of leader. They mean trouble only if they last.
 * It is not thread-safe.
 */
final class RoutineWarnings {
    private static final Duration LASTING = Duration.ofSeconds(10);

    /** Ratis itself repeats some warnings only every five seconds. */
    private static final Duration LONGEST_GAP = Duration.ofSeconds(7);

    private enum Topic {
        PEER_AWAY(
                "a peer did not answer",
                "Failed appendEntries.*(UNAVAILABLE|NOT_FOUND|CANCELLED)|Follower failed \\(request=null"
                        + "|APPEND_ENTRIES onError.*CANCELLED|Failed to startLeaderElection"),
        CATCHING_UP("a follower was behind", "received INCONSISTENCY reply"),
        NEW_LEADER(
                "a leader changed",
                "Failed to recognize \\w+ as leader.* < currentTerm|received NOT_LEADER reply"
                        + "|refused StartLeaderElectionRequest"),
        NO_MAJORITY("a leader heard no majority", "Lost leadership on term|^Follower \\w+@"),
        SHORT_PAUSE(
                "the JVM paused for under a second",
                "Detected pause in JVM.* approximately 0\\.|Unexpected long sleep.* extra \\d{1,9}ns"),
        STOPPING(
                "a group's thread was stopped",
                "Appender is interrupted|got interrupted while still running|is already CLOSED" + "|skipping restart");

        private final String summary;
        private final Pattern messages;

        Topic(String summary, String messages) {
            this.summary = summary;
            this.messages = Pattern.compile(messages, Pattern.DOTALL);
        }
    }

    /** Warnings on one topic with no long gap between them. */
    private record Spell(long firstMillis, long lastMillis) {
        Spell followedAt(long millis) {
            return new Spell(millis - lastMillis <= LONGEST_GAP.toMillis() ? firstMillis : millis, millis);
        }
    }

    private final Map<Topic, Spell> spells = new EnumMap<>(Topic.class);
    private final Map<Topic, Integer> counts = new EnumMap<>(Topic.class);

    /** Counts a warning and returns true, unless it is not routine or has kept recurring for too long. */
    boolean absorb(String message, long epochMillis) {
        for (Topic topic : Topic.values()) {
            if (topic.messages.matcher(message).find()) {
                Spell before = spells.get(topic);
                Spell spell = before == null ? new Spell(epochMillis, epochMillis) : before.followedAt(epochMillis);
                spells.put(topic, spell);
                if (spell.lastMillis() - spell.firstMillis() >= LASTING.toMillis()) {
                    return false;
                }
                counts.merge(topic, 1, Integer::sum);
                return true;
            }
        }
        return false;
    }

    /** What has been counted since the last call, if anything. */
    Optional<String> takeSummary() {
        String summary = counts.entrySet().stream()
                .map(count -> count.getKey().summary + " (" + count.getValue() + ")")
                .collect(Collectors.joining(", "));
        counts.clear();
        return Optional.of(summary).filter(text -> !text.isEmpty());
    }
}
