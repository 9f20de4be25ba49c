import java.util.Arrays;

/** What a rotating list costs, from the search's own tables. Total 0 is the hours; the others are shares. */
final class LineCosts {
    private static final int DAY = 1440;

    private final Task task;
    private final int[] first, days, profile, begins, ends, start, paid, duty, dayType, dayOff, site, values;
    private final int[] siteSubset, siteDepot, atSite, sums;
    private final double[] target, week, windowCurve, startCost;
    private final int totals, weekSize, windowDays, windowLeast, leastRest, reach;
    private final double change, away;
    private double[] rest, linear, square, curvedUpTo;
    /** By depot and total: the share of its lines' duties that are of the kind, as a stage begins. */
    private double[][] shares;
    private int[] held;
    private int duties;

    LineCosts(Task task) {
        this.task = task;
        first = task.wholes("line.first");
        days = task.wholes("line.days");
        profile = task.wholes("profile");
        begins = task.wholes("activity.begins");
        ends = task.wholes("activity.ends");
        start = task.wholes("activity.start");
        paid = task.wholes("activity.paid");
        duty = task.wholes("activity.duty");
        dayType = task.wholes("activity.day_type");
        dayOff = task.wholes("activity.day_off");
        site = task.wholes("activity.site");
        values = task.wholes("values");
        siteSubset = task.wholes("site.subset");
        siteDepot = task.wholes("site.depot");
        target = task.reals("target");
        week = task.reals("week");
        windowCurve = task.reals("window.curve");
        startCost = task.reals("start");
        totals = values.length / paid.length;
        weekSize = week.length / (Arrays.stream(profile).max().orElseThrow() + 1);
        windowDays = task.wholes("window")[0];
        windowLeast = task.wholes("window")[1];
        leastRest = task.wholes("joint")[0];
        reach = task.wholes("joint")[1];
        change = task.reals("joint")[2];
        away = task.reals("joint")[3];
        atSite = new int[siteDepot.length];
        sums = new int[totals];
    }

    void reset(int[] held, int stage) {
        this.held = held;
        rest = task.reals(stage + ".rest");
        linear = task.reals(stage + ".total.cost");
        square = task.reals(stage + ".total.square_cost");
        curvedUpTo = task.reals(stage + ".total.curved_up_to");
        shares = new double[siteDepot.length][totals];
        int[] atDepot = new int[siteDepot.length];
        for (int line = 0; line < days.length; line++) {
            int depot = siteDepot[count(line)];
            atDepot[depot] += duties;
            Arrays.setAll(shares[depot], total -> shares[depot][total] + sums[total]);
        }
        for (int depot = 0; depot < atDepot.length; depot++) {
            for (int total = 0; total < totals; total++) {
                shares[depot][total] /= Math.max(1, atDepot[depot]);
            }
        }
    }

    double of(int line) {
        int home = count(line);
        double cost = joints(line) + weeks(line);
        for (int other = 0; other < atSite.length; other++) {
            int apart = (siteSubset[other] != siteSubset[home] ? 1 : 0) + (siteDepot[other] != siteDepot[home] ? 1 : 0);
            cost += away * apart * atSite[other];
        }
        for (int total = 0; total < totals; total++) {
            double off = Math.abs(sums[total] - (total == 0 ? target[line] : duties * shares[siteDepot[home]][total]));
            double curved = Math.min(off, curvedUpTo[total]);
            cost += linear[total] * off + square[total] * curved * (2 * off - curved);
        }
        return cost;
    }

    /** Counts the line's duties, totals and days at each site, and gives its home. */
    private int count(int line) {
        Arrays.fill(atSite, 0);
        Arrays.fill(sums, 0);
        duties = 0;
        for (int cell = first[line]; cell < first[line] + days[line]; cell++) {
            int activity = held[cell];
            if (duty[activity] >= 0) {
                duties++;
                atSite[site[activity]]++;
                for (int total = 0; total < totals; total++) {
                    sums[total] += values[activity * totals + total];
                }
            }
        }
        int home = 0;
        for (int other = 1; other < atSite.length; other++) {
            home = atSite[other] > atSite[home] ? other : home;
        }
        return home;
    }

    private double joints(int line) {
        double cost = 0;
        int earlier = -1, apart = 0, overDayOff = 0, restSize = rest.length / 2;
        for (int day = -reach; day < days[line]; day++) {
            int later = held[first[line] + (day < 0 ? day + days[line] : day)];
            apart++;
            overDayOff |= dayOff[later];
            if (duty[later] < 0) {
                continue;
            }
            if (earlier >= 0 && day >= 0) {
                int minutes = apart * DAY + begins[later] - ends[earlier] - leastRest;
                cost += rest[overDayOff * restSize + Math.max(0, Math.min(minutes, restSize - 1))];
                if (apart == 1) {
                    cost += startCost[startCost.length / 2 + start[later] - start[earlier]];
                    cost += dayType[earlier] == dayType[later] && duty[earlier] != duty[later] ? change : 0;
                }
            }
            earlier = later;
            apart = overDayOff = 0;
        }
        return cost;
    }

    /** Calendar weeks, and the window of days that slides over them. */
    private double weeks(int line) {
        int from = first[line], stop = from + days[line], inWindow = 0, tail = stop - windowDays;
        for (int cell = tail; cell < stop; cell++) {
            inWindow += paid[held[cell]];
        }
        double cost = 0;
        for (int monday = from; monday < stop; monday += 7) {
            int inWeek = 0;
            for (int cell = monday; cell < monday + 7; cell++) {
                inWeek += paid[held[cell]];
                inWindow += paid[held[cell]] - paid[held[tail]];
                tail = tail + 1 < stop ? tail + 1 : from;
                cost += inWindow > windowLeast ? windowCurve[Math.min(inWindow - windowLeast, windowCurve.length - 1)] : 0;
            }
            cost += week[profile[line] * weekSize + inWeek];
        }
        return cost;
    }
}
