package dev.kindred.faults;

import static dev.kindred.faults.Fault.Kind.BLACKOUT;
import static dev.kindred.faults.Fault.Kind.BLOCK_CALLS;
import static dev.kindred.faults.Fault.Kind.CUT_LINK;
import static dev.kindred.faults.Fault.Kind.DAMAGED_INDEX;
import static dev.kindred.faults.Fault.Kind.DAMAGED_LOG;
import static dev.kindred.faults.Fault.Kind.DEAFEN;
import static dev.kindred.faults.Fault.Kind.DRAIN;
import static dev.kindred.faults.Fault.Kind.FAILING_SYNCS;
import static dev.kindred.faults.Fault.Kind.FLUSH;
import static dev.kindred.faults.Fault.Kind.ISOLATE;
import static dev.kindred.faults.Fault.Kind.KILL;
import static dev.kindred.faults.Fault.Kind.LOSSY_RESET;
import static dev.kindred.faults.Fault.Kind.LULL;
import static dev.kindred.faults.Fault.Kind.MUTE;
import static dev.kindred.faults.Fault.Kind.PAUSE;
import static dev.kindred.faults.Fault.Kind.POWER_CUT;
import static dev.kindred.faults.Fault.Kind.RESET;
import static dev.kindred.faults.Fault.Kind.SLOW_SYNCS;
import static dev.kindred.faults.Fault.Kind.STALLED_SYNCS;
import static dev.kindred.faults.Fault.Kind.TERMINATE;
import static dev.kindred.faults.Fault.Kind.TORN_LOG;
import static dev.kindred.faults.Fault.Kind.UNDRAIN;
import static dev.kindred.faults.Fault.Kind.WIPE;

import dev.kindred.faults.Fault.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Draws the faults of one episode. They come in bursts: one fault, and others that begin while it lasts and are often
 * of a kind that makes it worse. Most episodes end with one node still out, which the others must serve without.
 */
final class Schedule {
    private static final int BURSTS_BEGIN_WITHIN_MILLIS = 3_000;
    /** Longer than the interval at which a member purges its log, with time to start. */
    private static final int ALONE_MILLIS = 15_000;

    private static final List<Kind> STOPS = List.of(KILL, TERMINATE, POWER_CUT);
    private static final List<Kind> DISK_TROUBLE = List.of(SLOW_SYNCS, STALLED_SYNCS, STALLED_SYNCS, FAILING_SYNCS);
    private static final List<Kind> SILENCES = List.of(PAUSE, PAUSE, ISOLATE, MUTE, DEAFEN, CUT_LINK, BLOCK_CALLS);
    private static final List<Kind> DAMAGE = List.of(TORN_LOG, DAMAGED_LOG, DAMAGED_INDEX, DAMAGED_INDEX, WIPE);
    private static final List<Kind> RESETS = List.of(RESET, LOSSY_RESET, LOSSY_RESET);
    /** What makes a peer send again, or takes away what has not been synced. */
    private static final List<Kind> INTERRUPTIONS =
            List.of(RESET, LOSSY_RESET, LOSSY_RESET, LOSSY_RESET, POWER_CUT, BLACKOUT);

    private static final List<Kind> OUTAGES = List.of(KILL, KILL, TERMINATE, POWER_CUT, PAUSE, ISOLATE, MUTE, DEAFEN);

    private final Layout layout;
    private final Random random;
    private final List<Fault> faults = new ArrayList<>();

    /**
     * The cluster as an episode finds it.
     *
     * @param copies the nodes that hold the shard to aim at, its leader first
     * @param spare the one node that is ever drained. It is no master, since a drained master that stops loses its vote
     */
    record Layout(List<String> nodes, String masterLeader, List<String> copies, String spare, boolean spareIsDrained) {}

    private Schedule(Layout layout, Random random) {
        this.layout = layout;
        this.random = random;
    }

    /** The faults in the order in which they start. */
    static List<Fault> draw(Layout layout, Random random) {
        int shape = random.nextInt(10);
        while (true) {
            Schedule schedule = new Schedule(layout, random);
            switch (shape) {
                case 0 -> schedule.addLoneRun();
                case 1, 2 -> schedule.addBareMajority();
                default -> schedule.addBursts();
            }
            if (isSurvivable(schedule.faults, layout.spare())) {
                return schedule.faults.stream()
                        .sorted(Comparator.comparingInt(Fault::startMillis))
                        .toList();
            }
        }
    }

    /**
     * Every group has three members, so at most one node may fail to count. That is one that loses synced data, one that
     * stays out, or one that goes silent while it is drained, which gives its copies up.
     */
    static boolean isSurvivable(List<Fault> faults, String spare) {
        boolean drains = faults.stream().anyMatch(fault -> fault.kind() == DRAIN);
        Set<String> discounted = faults.stream()
                .filter(fault -> fault.kind().destroys() || fault.isLasting())
                .map(Fault::node)
                .collect(Collectors.toCollection(HashSet::new));
        if (drains && faults.stream().anyMatch(fault -> fault.harms(spare))) {
            discounted.add(spare);
        }
        return discounted.size() <= 1;
    }

    private void addBursts() {
        for (int bursts = random.nextInt(2, 5); bursts > 0; bursts--) {
            List<Kind> family = oneOf(List.of(DISK_TROUBLE, DISK_TROUBLE, SILENCES, SILENCES, STOPS, DAMAGE));
            Fault first = add(oneOf(family), target(), random.nextInt(BURSTS_BEGIN_WITHIN_MILLIS));
            for (int others = random.nextInt(1, 3); others > 0; others--) {
                addDuring(first);
            }
        }
        if (random.nextInt(5) > 0) {
            int lastStart = faults.stream().mapToInt(Fault::startMillis).max().orElseThrow();
            String node = faults.stream()
                    .filter(fault -> fault.kind().destroys() && random.nextBoolean())
                    .map(Fault::node)
                    .findFirst()
                    .orElseGet(this::target);
            add(oneOf(OUTAGES), node, random.nextInt(lastStart + 1_000), Fault.LASTING);
        }
    }

    private void addDuring(Fault first) {
        int start = first.startMillis() + random.nextInt(first.lengthMillis() / 2);
        if (random.nextInt(3) == 0) {
            Kind kind = oneOf(oneOf(List.of(DISK_TROUBLE, SILENCES, SILENCES, STOPS, INTERRUPTIONS)));
            add(kind, random.nextBoolean() ? first.node() : target(), start);
        } else if (DISK_TROUBLE.contains(first.kind())) {
            add(oneOf(INTERRUPTIONS), first.node(), start);
        } else if (random.nextBoolean() && faults.stream().noneMatch(fault -> fault.kind() == move())) {
            // The groups change, or drop entries, while a member is away.
            add(move(), layout.spare(), start);
        } else {
            add(oneOf(List.of(FLUSH, RESET, LOSSY_RESET)), target(), start);
        }
    }

    /** The nodes stop one after another, and one of them runs by itself before the others return. */
    private void addLoneRun() {
        List<String> order = new ArrayList<>(layout.nodes());
        Collections.shuffle(order, random);
        Collections.swap(order, 0, order.indexOf(target()));
        List<Integer> starts = new ArrayList<>(List.of(0));
        while (starts.size() < order.size()) {
            starts.add(starts.getLast() + random.nextInt(starts.size() == 1 ? 6_000 : 1_000));
        }
        add(FLUSH, order.get(1), random.nextInt(starts.get(1) / 2, starts.get(1) + 1));
        int lone = random.nextInt(order.size());
        int lasting = (lone + random.nextInt(1, order.size())) % order.size();
        for (int i = 0; i < order.size(); i++) {
            int length = starts.getLast() - starts.get(i) + (i == lone ? 0 : ALONE_MILLIS);
            add(
                    random.nextBoolean() ? TERMINATE : oneOf(STOPS),
                    order.get(i),
                    starts.get(i),
                    i == lasting ? Fault.LASTING : length);
        }
    }

    /**
     * One follower is away, so writes are acknowledged on the word of the other, whose disk and connections are troubled.
     * Then the leader goes for good, and all that was acknowledged must come from that follower.
     */
    private void addBareMajority() {
        List<String> followers =
                new ArrayList<>(layout.copies().subList(1, layout.copies().size()));
        Collections.shuffle(followers, random);
        Fault trouble = add(
                oneOf(DISK_TROUBLE), followers.getFirst(), random.nextInt(2_000, 5_000), random.nextInt(2_000, 3_500));
        Fault reset = add(oneOf(RESETS), trouble.node(), trouble.startMillis() + random.nextInt(1_000));
        int end = trouble.endMillis() + random.nextInt(1_000);
        if (random.nextInt(4) > 0) {
            add(LULL, trouble.node(), reset.endMillis(), end - reset.endMillis() + 1_000);
        }
        add(oneOf(STOPS), followers.getLast(), 0, end);
        add(oneOf(STOPS), layout.copies().getFirst(), end, Fault.LASTING);
    }

    private Kind move() {
        return layout.spareIsDrained() ? UNDRAIN : DRAIN;
    }

    private String target() {
        return switch (random.nextInt(5)) {
            case 0, 1 -> layout.copies().getFirst();
            case 2 -> oneOf(layout.copies().subList(1, layout.copies().size()));
            case 3 -> layout.masterLeader();
            default -> oneOf(layout.nodes());
        };
    }

    private Fault add(Kind kind, String node, int startMillis) {
        int lengthMillis = switch (kind) {
            case RESET -> 0;
            case LOSSY_RESET -> random.nextInt(100, 700);
            case BLACKOUT -> random.nextInt(100, 1_000);
            case DAMAGED_LOG, DAMAGED_INDEX, WIPE -> random.nextInt(1_000, 8_000);
            default -> random.nextInt(500, 4_000);
        };
        return add(kind, node, startMillis, lengthMillis);
    }

    private Fault add(Kind kind, String node, int startMillis, int lengthMillis) {
        faults.add(new Fault(kind, node, startMillis, lengthMillis, random.nextLong()));
        return faults.getLast();
    }

    private <T> T oneOf(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
