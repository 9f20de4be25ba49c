import java.util.Arrays;
import java.util.Random;

/** The entries of fixed lists, priced as in cp_sat_fixed.py. No move gives a duty to two lists that clash. */
final class FixedLists implements Lists {
    private static final int FLOATS = -1;

    private final int[] paid, subset, first, stop, main, clashes, offered;
    private final double[] days, lower, upper, faults;
    private final double target;
    private final int drivers, periods;
    private int[] held;

    FixedLists(Task task) {
        paid = task.wholes("slot.paid");
        subset = task.wholes("slot.subset");
        first = task.wholes("period.first");
        stop = task.wholes("period.stop");
        main = task.wholes("main");
        clashes = task.wholes("clashes");
        offered = task.wholes("offered");
        days = task.reals("days");
        lower = task.reals("period.lower_quartile");
        upper = task.reals("period.upper_quartile");
        faults = task.reals("faults");
        target = task.real("target");
        drivers = main.length;
        periods = first.length;
    }

    @Override
    public void reset(int[] held, int stage) {
        this.held = held;
    }

    @Override
    public void changed(int cell, int old) {}

    @Override
    public int[] current() {
        return held;
    }

    @Override
    public double cost() {
        double cost = 0, surplus = 0;
        for (int driver = 0; driver < drivers; driver++) {
            int mainSlot = held[driver * periods + main[driver]];
            if (mainSlot == FLOATS) {
                cost += faults[0];
                continue;
            }
            double least = -target, most = -target;
            for (int period = 0, cell = driver * periods; period < periods; period++, cell++) {
                int slot = held[cell];
                least += days[cell] * (slot == FLOATS ? lower[period] : paid[slot]);
                most += days[cell] * (slot == FLOATS ? upper[period] : paid[slot]);
                boolean atHome = slot == FLOATS
                        ? offered[subset[mainSlot] * periods + period] > 0 : subset[slot] == subset[mainSlot];
                cost += (slot == FLOATS ? faults[1] : 0) + (atHome ? 0 : faults[2]);
            }
            double deviation = Math.max(least, 0) + Math.min(most, 0);
            cost += Math.abs(deviation);
            surplus += deviation;
        }
        return cost + Math.abs(surplus);
    }

    @Override
    public int[] draw(Random random) {
        int[] next = held.clone();
        int a = random.nextInt(drivers), b = random.nextInt(drivers), period = random.nextInt(periods);
        int slot = first[period] + random.nextInt(stop[period] - first[period]), own = held[a * periods + period];
        switch (random.nextInt(4)) {
            case 0 -> take(next, a, period, slot, own);
            case 1 -> swapHolders(next, period, slot, own);
            case 2 -> exchange(next, a, b, random.nextInt(1 << periods));
            default -> exchange(next, a, b, -1);
        }
        int[] pairs = new int[2 * held.length];
        int size = 0;
        for (int cell = 0; cell < held.length; cell++) {
            if (next[cell] != held[cell]) {
                pairs[size++] = cell;
                pairs[size++] = next[cell];
            }
        }
        return Arrays.copyOf(pairs, size);
    }

    /** Whoever clashes with the new holder takes `instead`, or else any duty that is free for them, or floats. */
    private void take(int[] entries, int driver, int period, int slot, int instead) {
        entries[driver * periods + period] = slot;
        for (int other = 0; other < drivers && slot != FLOATS; other++) {
            if (other != driver && entries[other * periods + period] == slot && clash(period, driver, other)) {
                entries[other * periods + period] = FLOATS;
                int free = instead != FLOATS && isFree(entries, other, period, instead) ? instead : FLOATS;
                for (int tried = first[period]; tried < stop[period] && free == FLOATS; tried++) {
                    free = isFree(entries, other, period, tried) ? tried : FLOATS;
                }
                entries[other * periods + period] = free;
            }
        }
    }

    private void swapHolders(int[] entries, int period, int one, int other) {
        for (int cell = period; cell < entries.length && other != FLOATS; cell += periods) {
            entries[cell] = entries[cell] == one ? other : entries[cell] == other ? one : entries[cell];
        }
    }

    /** The period types whose bit is set. */
    private void exchange(int[] entries, int a, int b, int bits) {
        for (int period = 0; period < periods && a != b; period++) {
            if ((bits >> period & 1) > 0) {
                int ofA = entries[a * periods + period], ofB = entries[b * periods + period];
                entries[a * periods + period] = entries[b * periods + period] = FLOATS;
                take(entries, a, period, ofB, ofA);
                take(entries, b, period, ofA, ofB);
            }
        }
    }

    private boolean isFree(int[] entries, int driver, int period, int slot) {
        for (int other = 0; other < drivers; other++) {
            if (entries[other * periods + period] == slot && clash(period, driver, other)) {
                return false;
            }
        }
        return true;
    }

    private boolean clash(int period, int one, int other) {
        return clashes[(period * drivers + one) * drivers + other] > 0;
    }
}
