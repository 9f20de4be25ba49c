import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;

/** Swaps of whole stretches of days, mostly with a partner who is alike in depot and start. */
final class RotatingLists implements Lists {
    private final LineCosts costs;
    private final int[] first, days, shift, duty, column, lineOf, working;
    /** Working cells by column and then by activity, and each one's place there. A place goes with its work. */
    private final int[] cellAt, placeOf, columnFirst, columnSize;
    private final double[] lineCost;
    private final int[] stale;
    private final boolean[] isStale;
    private int staleLines, unsettled = -1;
    private double cost;
    private int[] held;

    RotatingLists(Task task) {
        costs = new LineCosts(task);
        first = task.wholes("line.first");
        days = task.wholes("line.days");
        shift = task.wholes("activity.shift");
        duty = task.wholes("activity.duty");
        column = task.wholes("column");
        lineOf = IntStream.range(0, days.length)
                .flatMap(line -> IntStream.range(0, days[line]).map(day -> line)).toArray();
        int[] start = task.wholes("held");
        working = IntStream.range(0, start.length).filter(cell -> shift[start[cell]] >= 0).toArray();
        cellAt = new int[working.length];
        placeOf = new int[start.length];
        columnFirst = new int[Arrays.stream(column).max().orElseThrow() + 2];
        columnSize = new int[columnFirst.length];
        Arrays.stream(working).forEach(cell -> columnSize[column[cell]]++);
        for (int next = 1; next < columnFirst.length; next++) {
            columnFirst[next] = columnFirst[next - 1] + columnSize[next - 1];
        }
        lineCost = new double[days.length];
        stale = new int[days.length];
        isStale = new boolean[days.length];
    }

    @Override
    public void reset(int[] held, int stage) {
        this.held = held;
        costs.reset(held, stage);
        Comparator<Integer> byColumn = Comparator.comparingInt(cell -> column[cell]);
        int place = 0;
        for (int cell : Arrays.stream(working).boxed().sorted(byColumn.thenComparingInt(c -> held[c])).toList()) {
            cellAt[place] = cell;
            placeOf[cell] = place++;
        }
        Arrays.setAll(lineCost, costs::of);
        cost = Arrays.stream(lineCost).sum();
    }

    /** Cells change two at a time, as each move and its undoing swap pairs. */
    @Override
    public void changed(int cell, int old) {
        if (unsettled < 0) {
            unsettled = cell;
        } else {
            int place = placeOf[cell];
            cellAt[placeOf[cell] = placeOf[unsettled]] = cell;
            cellAt[placeOf[unsettled] = place] = unsettled;
            unsettled = -1;
        }
        if (!isStale[lineOf[cell]]) {
            isStale[stale[staleLines++] = lineOf[cell]] = true;
        }
    }

    @Override
    public double cost() {
        while (staleLines > 0) {
            int line = stale[--staleLines];
            isStale[line] = false;
            cost -= lineCost[line];
            cost += lineCost[line] = costs.of(line);
        }
        return cost;
    }

    @Override
    public int[] current() {
        return held;
    }

    @Override
    public int[] draw(Random random) {
        int a = working[random.nextInt(working.length)], size = columnSize[column[a]];
        int step = (int) Math.pow(size, random.nextDouble()) * (random.nextBoolean() ? 1 : -1);
        int b = cellAt[columnFirst[column[a]] + Math.floorMod(placeOf[a] - columnFirst[column[a]] + step, size)];
        if (a == b) {
            return new int[0];
        }
        int shape = random.nextInt(16), back = reach(a, b, -1, shape & 3, 5);
        int length = back + 1 + reach(a, b, 1, shape >> 2, 5 - back);
        int[] pairs = new int[4 * length];
        for (int day = 0; day < length; day++) {
            int one = on(a, day - back), other = on(b, day - back);
            pairs[4 * day] = one;
            pairs[4 * day + 1] = held[other];
            pairs[4 * day + 2] = other;
            pairs[4 * day + 3] = held[one];
        }
        return pairs;
    }

    /** How many more days a stretch takes in: none; those while either keeps its duty; or all up to a day off. */
    private int reach(int a, int b, int way, int shape, int most) {
        for (int more = 0; ; more++) {
            int nextA = on(a, way), nextB = on(b, way);
            boolean alike = shift[held[nextA]] >= 0 && shift[held[nextA]] == shift[held[nextB]];
            boolean keeps = duty[held[a]] == duty[held[nextA]] || duty[held[b]] == duty[held[nextB]];
            if (shape == 0 || more == most || !alike || !(keeps || shape == 3)) {
                return more;
            }
            a = nextA;
            b = nextB;
        }
    }

    private int on(int cell, int by) {
        int line = lineOf[cell];
        return first[line] + Math.floorMod(cell - first[line] + by, days[line]);
    }
}
